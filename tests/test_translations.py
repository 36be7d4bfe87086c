import string

import pytest

from tools import catalogues


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(template):
    return {(name, spec) for _, name, spec, _ in string.Formatter().parse(template) if name is not None}


@pytest.mark.parametrize("lang", catalogues.TRANSLATED)
def test_every_message_is_translated_with_the_same_placeholders(lang):
    catalogue = catalogues.load(lang)
    wanted = set(catalogues.source_messages())
    assert [key for key, context in wanted if not catalogues.translated(catalogue.get(key, context))] == []
    for key, context in wanted:
        for form in forms(catalogue.get(key, context).string):
            assert placeholders(form) == placeholders(forms(key)[-1]), form


def test_templates_get_the_values_they_name():
    for path, called, node in catalogues.calls():
        given = {keyword.arg for keyword in node.keywords} | ({"n"} if called == "plural" else set())
        named = {name for arg in node.args[: catalogues.TEXTS[called]] for name, _ in placeholders(arg.value)}
        assert None in given or named <= given, f"{path}:{node.lineno}"
