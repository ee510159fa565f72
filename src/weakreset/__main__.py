"""python -m weakreset, for where the `weakreset` command is not on the path."""

from weakreset.cli import app

if __name__ == "__main__":
    app(prog_name="weakreset")
