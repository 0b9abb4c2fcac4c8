"""The one error that the workbench shows."""


class WorkbenchError(Exception):
    """A fault that one message explains in full."""
