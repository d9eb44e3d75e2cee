"""Find the files of the registry on this machine, or download them."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests

_PACKAGE = Path(__file__).resolve().parents[1]
_CHECKOUT_DATA = _PACKAGE.parents[1] / "data"
_TIMEOUTS = (3, 20)  # s: to connect, and between pieces of the answer

# Hosts that did not answer. Each is tried once in a process, not once a file.
_unreachable: set[str] = set()


@dataclass(frozen=True)
class Entry:
    """One file of the registry. Without a hash it is never downloaded."""

    file: str
    label: str
    url: str
    sha256: str | None
    source: str
    terms: str


def registry() -> dict[str, Entry]:
    """The entry of each data set, by name."""
    folder = _CHECKOUT_DATA if _in_checkout() else _PACKAGE / "datasets"
    entries = json.loads((folder / "registry.json").read_text(encoding="utf-8"))
    return {name: Entry(**fields) for name, fields in entries.items()}


def cache_folder() -> Path:
    """Where downloads go."""
    return _CHECKOUT_DATA / "cache" if _in_checkout() else Path(pooch.os_cache("seisinterp"))


def find(entry: Entry) -> Path | None:
    """The file in SEISINTERP_DATA or else in the cache; ValueError if its hash is wrong."""
    own = os.environ.get("SEISINTERP_DATA")
    for folder in [Path(own).expanduser(), cache_folder()] if own else [cache_folder()]:
        path = folder / entry.file
        if path.is_file():
            if entry.sha256 and pooch.file_hash(str(path)) != entry.sha256:
                raise ValueError(
                    f"{path} is damaged or is another file: its SHA-256 is not {entry.sha256}; "
                    f"remove it, or replace it from {entry.url}"
                )
            return path
    return None


def obtain(entry: Entry, report: Callable[[str], object] = lambda line: None) -> Path | None:
    """The file, downloaded if need be; None if that is forbidden or there is no network."""
    path, host = find(entry), urlsplit(entry.url).netloc
    offline = os.environ.get("SEISINTERP_OFFLINE", "").lower() not in ("", "0", "false", "no")
    if path or offline or entry.sha256 is None or host in _unreachable:
        return path
    report(f"Downloading {entry.file} from {host}")
    answered = False

    def note_answer(response: requests.Response, **_: object) -> None:
        nonlocal answered
        answered = True

    downloader = pooch.HTTPDownloader(timeout=_TIMEOUTS, hooks={"response": note_answer})
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True  # it would print into notebooks
    try:  # pooch keeps a download under a temporary name until its hash is right
        known_hash = f"sha256:{entry.sha256}"
        name = pooch.retrieve(entry.url, known_hash, entry.file, cache_folder(), None, downloader)
    except requests.RequestException as error:
        if answered:
            raise OSError(
                f"the download of {entry.url} failed ({error}); try again, put the file into "
                f"{cache_folder()}, or set SEISINTERP_OFFLINE=1 to use a simulated stand-in"
            ) from None
        _unreachable.add(host)
        report(f"No answer from {host}")
        return None
    except ValueError:
        raise ValueError(
            f"{entry.url} did not give the expected file (SHA-256 {entry.sha256}), so nothing was "
            "kept; set SEISINTERP_OFFLINE=1 to use a simulated stand-in"
        ) from None
    finally:
        logger.disabled = was_disabled
    return Path(name)


def _in_checkout() -> bool:
    """A wheel carries its own copy of the registry."""
    return not (_PACKAGE / "datasets" / "registry.json").is_file()
