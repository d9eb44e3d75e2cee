"""Find the files of the registry on this machine, or download them."""

import json
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests
from urllib3.exceptions import MaxRetryError

from seisinterp.io.atomic import atomic_write

_PACKAGE = Path(__file__).resolve().parents[1]
_CHECKOUT_DATA = _PACKAGE.parents[1] / "data"
# s. The wait for a connection is short, so that a machine without a network soon finds that out.
_CONNECT_TIMEOUT = 3
_READ_TIMEOUT = 20  # s between pieces of the answer; a slow server is given more patience
_PAUSES = (0.5, 2.0)  # s before each further try, so that a busy server can recover

# Hosts that did not answer. Each is tried once in a process, not once a file.
_unreachable: set[str] = set()


class NoAnswerError(OSError):
    """No connection could be made: there is no network, or the host is down."""


@dataclass(frozen=True)
class Entry:
    """One file of the registry. Without a hash it is downloaded only on request."""

    file: str
    label: str
    url: str
    sha256: str | None
    source: str
    terms: str


def data_file(name: str) -> Path:
    """Return the path of one of the project's lists in data/, of which a wheel carries copies."""
    if _in_checkout():
        return _CHECKOUT_DATA / name
    return _PACKAGE / "datasets" / name


def registry() -> dict[str, Entry]:
    """Return the entry of each data set, by name. A second file of "name" is "name/2"."""
    entries = json.loads(data_file("registry.json").read_text(encoding="utf-8"))
    return {name: Entry(**fields) for name, fields in entries.items()}


def cache_folder() -> Path:
    """Return the folder to which downloads go."""
    if _in_checkout():
        return _CHECKOUT_DATA / "cache"
    return Path(pooch.os_cache("seisinterp"))


def find(entry: Entry) -> Path | None:
    """Return the file in SEISINTERP_DATA or else in the cache; None if it is in neither.

    A file with the wrong hash raises ValueError.
    """
    folders = [cache_folder()]
    users_folder = os.environ.get("SEISINTERP_DATA")
    if users_folder:
        folders.insert(0, Path(users_folder).expanduser())
    for folder in folders:
        path = folder / entry.file
        if path.is_file():
            if entry.sha256 and pooch.file_hash(str(path)) != entry.sha256:
                raise ValueError(
                    f"{path} is damaged or is another file: its SHA-256 is not {entry.sha256}; "
                    f"remove it, or replace it from {entry.url}"
                )
            return path
    return None


def is_offline() -> bool:
    """Return whether SEISINTERP_OFFLINE forbids downloads."""
    return os.environ.get("SEISINTERP_OFFLINE", "").lower() not in ("", "0", "false", "no")


def obtain(entry: Entry, report: Callable[[str], object] = lambda line: None) -> Path | None:
    """Return the file, downloaded if need be; None if that is forbidden or there is no network.

    `report` is given a line on each step.
    """
    path = find(entry)
    if path is not None:
        return path
    host = urlsplit(entry.url).netloc
    if is_offline() or entry.sha256 is None or host in _unreachable:
        return None
    report(f"Downloading {entry.file} from {host}")
    try:
        return download(entry, cache_folder())
    except NoAnswerError:
        _unreachable.add(host)
        report(f"No answer from {host}")
        return None


def download(entry: Entry, folder: Path) -> Path:
    """Fetch the file into `folder` and return its path. A passing failure is tried again."""
    advice = f"put the file into {cache_folder()}, or set SEISINTERP_OFFLINE=1 to do without it"
    for pause in (*_PAUSES, None):  # no pause follows the last try
        try:
            return _download_once(entry, folder)
        except requests.exceptions.SSLError as error:
            raise OSError(
                f"no secure connection to {entry.url} ({error}). Behind a proxy, name the file of "
                f"its certificate in REQUESTS_CA_BUNDLE; otherwise {advice}"
            ) from None
        except requests.RequestException as error:
            if pause is not None and _may_pass(error):
                time.sleep(pause)
                continue
            # urllib3 wraps only a failure to connect in its MaxRetryError.
            if any(isinstance(cause, MaxRetryError) for cause in error.args):
                raise NoAnswerError(f"no answer from {entry.url}; {advice}") from None
            raise OSError(
                f"the download of {entry.url} failed ({error}); try again, {advice}"
            ) from None
        except ValueError:  # which is how pooch refuses a wrong hash
            raise ValueError(
                f"{entry.url} did not give the expected file (SHA-256 {entry.sha256}), so nothing "
                f"was kept; {advice}"
            ) from None
    raise AssertionError("the last try returns or raises")


def _may_pass(error: requests.RequestException) -> bool:
    """Return whether another try could succeed: the connection dropped, or the server is busy."""
    if error.response is None:
        return True
    status = error.response.status_code
    is_busy = status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
    return is_busy or status >= HTTPStatus.INTERNAL_SERVER_ERROR


def _download_once(entry: Entry, folder: Path) -> Path:
    known_hash = f"sha256:{entry.sha256}" if entry.sha256 else None
    downloader = pooch.HTTPDownloader(timeout=(_CONNECT_TIMEOUT, _READ_TIMEOUT))
    logger = pooch.get_logger()
    was_disabled = logger.disabled
    logger.disabled = True  # it would print into notebooks
    try:
        # pooch keeps a download under a temporary name until it is whole and its hash is right.
        path = Path(
            pooch.retrieve(
                entry.url, known_hash, fname=entry.file, path=folder, downloader=downloader
            )
        )
    finally:
        logger.disabled = was_disabled
    # That temporary file was private. A new one follows the umask, so that a class can share it.
    with atomic_write(path, force=True) as stream:
        stream.write(path.read_bytes())
    return path


def _in_checkout() -> bool:
    """Return whether this is a checkout. A wheel has a copy of the registry in the package."""
    return not (_PACKAGE / "datasets" / "registry.json").is_file()
