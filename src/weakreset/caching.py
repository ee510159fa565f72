"""A cache that lives and dies with the object that it belongs to."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def cached_on_owner(function: F) -> F:
    """Like `functools.cache`, but the results are kept inside the first argument.

    A cache in a module would keep every model alive, with all its algebra, until the process ends.
    """
    name = f"_results_of_{function.__name__}"

    @wraps(function)
    def cached(owner: Any, *arguments: Any) -> Any:
        results = vars(owner).setdefault(name, {})
        if arguments not in results:
            results[arguments] = function(owner, *arguments)
        return results[arguments]

    return cast(F, cached)
