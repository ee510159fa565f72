"""How numba compiles the functions of a kernel.

A kernel is made of some fifty small functions. Left to itself, numba would optimise each and turn
it into machine code, only to do both again for its caller. Here they stay drafts until the whole
kernel is optimised, and they lose the branches that the model never takes before they are typed.
The machine code computes the same, and compiles about three times as fast.

See "Customizing the Compiler" and "Low-level extension API" in numba's manual.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from inspect import isfunction
from typing import Any, TypeVar

from numba import njit, types
from numba.core import cgutils, compiler, ir, ir_utils, lowering, typed_passes, untyped_passes
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, Signature, infer_global
from numba.extending import infer_getattr, lower_builtin

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts; NumPy's error model has no branch
# for a division by zero. Either would keep loops from vectorising.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_WIDE = 8  # a longer tuple is indexed in memory


def compiled(function: F) -> F:
    """Make a function callable from kernels. It stays an ordinary Python function."""
    infer_global(function, types.Function(_template(function, inline=False)))
    return function


def inlined(function: F) -> F:
    """Like `compiled`, for a function in an inner loop."""
    infer_global(function, types.Function(_template(function, inline=True)))
    return function


def kernel(function: Callable[..., Any], cache: bool = True) -> Any:
    """The entry to a kernel, which Python can call."""
    return njit(cache=cache, nogil=True, pipeline_class=_KernelPasses, **_OPTIONS)(function)


def prepare() -> None:
    """Load the parts of numba that it would otherwise load for the first kernel."""
    cpu_target.target_context.refresh()


@infer_getattr
class _Methods(AttributeTemplate):
    """Lets a kernel call the methods of a named tuple, such as a generated model."""

    key = types.BaseNamedTuple

    def generic_resolve(self, owner: Any, name: str) -> Any:
        method = getattr(owner.instance_class, name, None)
        return types.BoundFunction(_template(method, True), owner) if isfunction(method) else None


@cache
def _template(function: Callable[..., Any], inline: bool) -> type:
    """Tells numba the type of a call of this function, and how to make the call."""

    class Call(AbstractTemplate):
        key, this = function, None  # numba sets `this` to the owner of a method

        def generic(self, arguments: Any, keywords: Any) -> Any:
            given = arguments if self.this is None else (self.this, *arguments)
            kinds = tuple(map(types.unliteral, given))
            result = _draft(function, kinds, inline).signature.return_type
            return Signature(result, kinds[len(given) - len(arguments) :], self.this)

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        draft = _draft(function, signature.args, inline)
        context.add_linking_libs([draft.library, *dict.fromkeys(draft.library._linking_libraries)])
        return context.call_internal(builder, draft.fndesc, signature, values)

    return Call


@cache
def _draft(function: Callable[..., Any], arguments: tuple[Any, ...], inline: bool) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model, flags.forceinline = _OPTIONS["error_model"], inline
    contexts = cpu_target.typing_context, cpu_target.target_context
    library = _Draft(contexts[1].codegen(), function.__name__)
    return _DraftPasses(*contexts, library, arguments, None, flags, {}).compile_extra(function)


class _Draft(JITCodeLibrary):
    """The LLVM code of one function, which only ever becomes part of a kernel."""

    def add_llvm_module(self, module: Any) -> None:
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True


class _Whole(JITCodeLibrary):
    """A kernel with all its drafts. It skips the round in which numba prunes reference counts."""

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _KernelPasses(compiler.Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), "kernel")
        self.state.library.enable_object_caching()
        return super().define_pipelines()


class _DraftPasses(compiler.CompilerBase):
    """The few of numba's passes that plain arithmetic and loops need."""

    def define_pipelines(self) -> list[PassManager]:
        passes = PassManager("draft")
        for each in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            _Specialise,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            _Lowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(each)
        passes.finalize()
        return [passes]


class _Lower(lowering.Lower):
    """Keeps what a function's first block defines once, such as an argument, out of memory.

    LLVM takes a stored tuple apart at each use, which is slow for a `KernelCall` or a wide state.
    """

    def init(self) -> None:
        super().init()
        writes = ir_utils.build_definitions(self.blocks)
        names = (line.target.name for line in self.blocks[min(self.blocks)].find_insts(ir.Assign))
        self._singly_assigned_vars.update(name for name in names if len(writes[name]) == 1)

    def lower_getitem(self, result: Any, line: Any, value: Any, index: Any, signature: Any) -> Any:
        """Index a wide tuple that is an argument as an array, in place of numba's long switch."""
        kind, builder = self.typeof(value.name), self.builder
        is_wide = isinstance(kind, types.UniTuple) and len(kind) > _WIDE
        is_fixed = value.name in self.func_ir.arg_names and value.name in self._singly_assigned_vars
        if not (is_wide and is_fixed and line.op == "getitem"):
            return super().lower_getitem(result, line, value, index, signature)
        with builder.goto_entry_block():
            array = cgutils.alloca_once_value(builder, self.loadvar(value.name))
        i = self.context.cast(
            builder, self.loadvar(index.name), self.typeof(index.name), types.intp
        )
        i = builder.select(cgutils.is_neg_int(builder, i), builder.add(i, i.type(len(kind))), i)
        return builder.load(builder.gep(array, [i.type(0), i]))


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):
    _name, lowering_class = "weakreset_lowering", _Lower


@register_pass(mutates_CFG=True, analysis_only=False)
class _Specialise(FunctionPass):
    """Writes in the model's constants, such as `model.WALLS`, and drops the code that they rule
    out: a branch that is never taken, or a loop over an empty range."""

    _name = "weakreset_specialise"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir
        model = getattr(state.args[0], "instance_class", None) if state.args else None
        constants = {name: v for name, v in vars(model or object).items() if name.isupper()}
        for block in code.blocks.values():
            for line in block.find_insts(ir.Assign):
                if _reads_constant(line.value, code.arg_names[:1], constants):
                    line.value = ir.Const(constants[line.value.attr], line.loc)
        code._definitions = ir_utils.build_definitions(code.blocks)
        for block in code.blocks.values():
            if isinstance(branch := block.terminator, ir.Branch):
                with suppress(ir_utils.GuardException):
                    taken = branch.truebr if _value(code, branch.cond) else branch.falsebr
                    block.body[-1] = ir.Jump(taken, branch.loc)
        for label in compute_cfg_from_blocks(code.blocks).dead_nodes():
            del code.blocks[label]
        return True


def _reads_constant(expression: Any, model: tuple[str, ...], constants: dict[str, Any]) -> bool:
    """Whether it is an attribute of the first argument. Any other object keeps its own."""
    is_attribute = getattr(expression, "op", "") == "getattr"
    return is_attribute and expression.value.name in model and expression.attr in constants


def _value(code: Any, variable: Any) -> Any:
    """The value of a variable that never changes. For any other, it raises a GuardException."""
    source = ir_utils.get_definition(code, variable)
    if isinstance(source, ir.Const | ir.Global):
        return source.value
    match getattr(source, "op", ""):
        case "binop":
            return source.fn(_value(code, source.lhs), _value(code, source.rhs))
        case "unary":
            return source.fn(_value(code, source.value))
        case "call" if (function := _value(code, source.func)) in (bool, range):
            return function(*(_value(code, argument) for argument in source.args))
        case "getiter" | "iternext" | "pair_second" if not _value(code, source.value):
            return False  # a loop asks whether its range has another element
    raise ir_utils.GuardException
