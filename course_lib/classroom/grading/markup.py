"""Markdown, mathematics and outputs as HTML that needs no network and can run nothing."""

import base64
import html
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from mistune import HTMLRenderer
from nbconvert.filters.markdown_mistune import MarkdownWithMath
from nbformat import NotebookNode, v4

PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")
Bundle = dict[str, Any]  # a value for each MIME type


def _serialised(element: Element) -> str:
    """The converter leaves text unescaped, and lets TeX set links and styles."""
    kept = {k: v for k, v in element.attrib.items() if k not in ("href", "style", "class", "id")}
    attributes = "".join(f' {k}="{html.escape(v)}"' for k, v in kept.items())
    inside = html.escape(html.unescape(element.text or "")) + "".join(map(_serialised, element))
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"


def _mathml(tex: str, display: str) -> str:
    known = re.sub(
        r"\\(begin|end)\{(aligned|align|eqnarray\*?|gather(ed|\*)?)\}", r"\\\1{align*}", tex
    )
    known = re.sub(r"\\(begin|end)\{equation\*?\}", "", known)
    try:
        element = convert_to_element(known, display=display)
        return f'<span title="{html.escape(tex)}">{_serialised(element)}</span>'
    except Exception:  # it has an error of its own for each slip in TeX
        return f"<code>{html.escape(tex)}</code>"


def picture(bundle: Any) -> tuple[str, str] | None:
    """The MIME type and the clean base 64 of the picture in an output or an attachment."""
    for kind in PICTURES:
        with suppress(LookupError, TypeError, ValueError):
            text = "".join(bundle[kind])
            content = text.encode() if "<svg" in text else base64.b64decode(text)
            return kind, base64.b64encode(content).decode()
    return None


def image(bundle: Any) -> str:
    found = picture(bundle)
    source = found and f"data:{found[0]};base64,{found[1]}"
    return f'<img src="{source}" alt="a figure" style="max-width:100%">' if source else ""


class _Renderer(HTMLRenderer):
    def __init__(self, is_trusted: bool, attachments: dict[str, Bundle]) -> None:
        super().__init__(escape=not is_trusted)
        self._attachments, self.unused = attachments, dict(attachments)

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return _mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return _mathml(rf"\begin{{{name}}}{body}\end{{{name}}}", "block")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """Only an address on the web still leads anywhere from a page that stands alone."""
        is_web = url.startswith(("http://", "https://"))
        return f'<a href="{html.escape(url)}">{text}</a>' if is_web else text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        name = unquote(url).removeprefix("attachment:").removeprefix("./")
        self.unused.pop(name, None)
        inline = re.fullmatch(r"data:([\w/+]+);base64,(.*)", name)
        bundle = {inline[1]: inline[2]} if inline else self._attachments.get(name)
        return image(bundle) or f"[picture: {html.escape(name[:200])}]"


def markdown(text: str, attachments: dict[str, Bundle] | None = None, trusted: bool = False) -> str:
    """One line of HTML, which Markdown leaves as it is. Untrusted HTML is shown as text."""
    renderer = _Renderer(trusted, attachments or {})
    try:
        body = MarkdownWithMath(renderer).render(text)
    except Exception:  # whatever is typed must still be seen
        body = f"<pre>{html.escape(text)}</pre>"
    body += "".join(map(image, renderer.unused.values()))
    return '<div class="tex2jax_ignore">' + re.sub(r"\r\n?|\n", "&#10;", body) + "</div>"


@lru_cache(maxsize=512)
def _once(text: str) -> str:
    return markdown(text, trusted=True)


def instructors(text: str, attachments: dict[str, Bundle] | None = None) -> str:
    """The instructor's Markdown, which may hold HTML and is the same for every student."""
    return markdown(text, attachments, trusted=True) if attachments else _once(text)


def stream(text: str) -> NotebookNode:
    return v4.new_output("stream", name="stdout", text=re.sub(r"\x1b\[[\d;]*m", "", text))


def safe_outputs(outputs: Any) -> Iterator[NotebookNode]:
    """Text and pictures. Any HTML among them was made here."""
    for output in outputs if isinstance(outputs, list) else []:
        with suppress(AttributeError, LookupError, TypeError):
            data = output.get("data", {})
            marked_up = "".join(data.get("text/markdown") or data.get("text/latex") or "")
            text = "".join(output.get("text") or data.get("text/plain") or "")
            if found := picture(data):
                is_plain = found[0] in PICTURES[:2]
                shown = dict([found]) if is_plain else {"text/html": image(data)}
                yield v4.new_output("display_data", data=shown)
            elif marked_up:
                shown = {"text/html": markdown(marked_up), "text/plain": marked_up}
                yield v4.new_output("display_data", data=shown)
            elif text:
                yield stream(text + "\n" * ("data" in output))
