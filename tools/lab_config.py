"""The settings of `make lab`."""

from typing import Any


def keep_metadata(model: dict[str, Any], **_: Any) -> None:
    """Save a notebook without the kernel's account of itself.

    JupyterLab adds its Python's version to every notebook that it opens, and saves that. So a
    notebook that was only read would show as modified in git.
    """
    if model["type"] != "notebook":
        return
    metadata = model["content"]["metadata"]
    if metadata.get("kernelspec", {}).get("name") == "python3":
        metadata["kernelspec"]["display_name"] = "Python 3"
        metadata["language_info"] = {"name": "python"}


if "get_config" in globals():  # which Jupyter provides as it reads this file
    globals()["get_config"]().ContentsManager.pre_save_hook = keep_metadata
