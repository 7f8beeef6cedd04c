"""A Sphinx extension that encrypts the chapters' kernels, and says which chapter is running."""

import jupyter_client
import zmq
from sphinx.application import Sphinx
from traitlets import default


class EncryptedKernels(jupyter_client.AsyncKernelManager):
    """Starts kernels whose traffic no other user of the machine can read."""

    @default("transport_encryption")
    def _where_possible(self) -> str:
        return "auto" if zmq.has("curve") else "disabled"

    async def _async_interrupt_kernel(self) -> None:
        """Spare a kernel that is only being shut down, which would now and then log an error."""
        if not self.shutting_down:
            await super()._async_interrupt_kernel()


def announce(app: Sphinx, page: str, _: list[str]) -> None:
    """Give one line of progress for each notebook, since ``make book`` silences Sphinx's own."""
    if page.startswith("notebooks/") and "measures-" not in page:  # those have already run
        print(f"Running {page}", flush=True)


def setup(app: Sphinx) -> dict[str, bool]:
    """Replace the class that nbclient looks up, as myst-nb passes no settings on to it."""
    jupyter_client.AsyncKernelManager = EncryptedKernels
    app.connect("source-read", announce)
    return {"parallel_read_safe": True}
