"""Our own instance JSON as one of the layouts, told apart from the JSON of other programs."""

import re

from ipps.errors import InputError
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.formats.own import instance_json
from ipps.model.instance import Instance
from ipps.model.limits import MAX_OPERATIONS

_TIMES_KEY = re.compile(r'"times"\s*:\s*\{')


def fit(opened_files: OpenedFiles) -> Fit:
    if not (text := opened_files.files[0].json):
        return Fit.NO
    if (operations := len(_TIMES_KEY.findall(text))) > MAX_OPERATIONS:
        raise InputError(f"the file is past the limit of {MAX_OPERATIONS:,} operations")
    if not isinstance(document := opened_files.files[0].document, dict):
        return Fit.NO
    if str(document.get("format")).startswith("ipps") or ("parts" in document and operations):
        return Fit.SURE
    return (
        Fit.LIKELY
        if "parts" in document
        else Fit.LAST
        if {"format", "version"} & set(document)
        else Fit.NO
    )


def read(opened_files: OpenedFiles) -> Instance:
    if not opened_files.files[0].json:
        raise InputError("this is not JSON")
    return instance_json.from_document(opened_files.files[0].document, opened_files.name)
