"""Read the project that a report carries as an attachment."""

import hashlib
import io
import logging
import re

from betaform.errors import refusal
from betaform.files.text import MAX_BYTES

ATTACHMENT = "project.betaform"


def is_pdf(content: bytes) -> bool:
    """Tell whether a file's content is a PDF, whatever the file is called."""
    return content[:1024].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-")


def checksum(project: bytes) -> str:
    """Return the checksum that ends the attachment's description, so that damage is noticed."""
    return f"SHA-256 {hashlib.sha256(project).hexdigest()}"


def project_bytes(content: bytes) -> bytes:
    """Return the project attached to a PDF, or any other content as it is.

    Raises InputError for a PDF that is damaged, locked or without a project.
    """
    if not is_pdf(content):
        return content
    import pypdf

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # it would print what it repairs
    try:
        described = [
            (each.content, str(each.description))
            for each in pypdf.PdfReader(io.BytesIO(content)).attachment_list
            if ATTACHMENT in (each.name, each.alternative_name)
        ]
    except (pypdf.errors.FileNotDecryptedError, pypdf.errors.DependencyError):
        raise refusal("The PDF is encrypted.", "Ask for a copy without a password.") from None
    except Exception:  # a damaged PDF raises errors of every kind
        raise refusal("The PDF is damaged.") from None
    # pypdf reads what it can of a damaged stream, and that may still be a project.
    for project, description in described:
        if (stated := re.search(r"SHA-256 \w{64}", description)) and stated[0] != checksum(project):
            hint = "Ask for the PDF as Betaform wrote it."
            raise refusal("The project in the PDF is damaged, or has been changed.", hint)
    if not (attached := {project for project, _ in described}):
        hint = "Printing a report to a new PDF drops it. Ask for the PDF that Betaform wrote."
        raise refusal("The PDF has no Betaform project attached.", hint)
    if len(attached) > 1:
        hint = "Save the one that you want from the attachments in a PDF viewer, and open that."
        raise refusal("The PDF has several Betaform projects attached.", hint)
    if len(project := attached.pop()) > MAX_BYTES:
        raise refusal(f"The project is larger than the limit of {MAX_BYTES // 10**6} MB.")
    return project
