"""What `help()` says of the public names. ruff requires a docstring, and this its contents."""

import dataclasses
import inspect
import re

import pytest

import bdmst
import bdmst.encoding

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (bdmst, bdmst.encoding)
    for name in module.__all__
    if name != "__version__"
}
CLASSES = {name: value for name, value in PUBLIC.items() if inspect.isclass(value)}
# Of these, only the fields are public.
PLAIN_DATA = (bdmst.Adjacency, bdmst.Limits, bdmst.Metric, bdmst.Tree)
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)} | {
    f"{name}.{member}": getattr(kind, member)
    for name, kind in CLASSES.items()
    if kind not in PLAIN_DATA
    for member in vars(kind)
    if not member.startswith("_") and callable(getattr(kind, member))
}


def described_in(section, value):
    body = re.search(rf"^{section}:\n((?: .*\n?)*)", inspect.getdoc(value), re.MULTILINE)
    return re.findall(r"^    \**(\w+):", body[1], re.MULTILINE) if body else []


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_a_function_describes_its_arguments_and_result(function):
    signature = inspect.signature(function)
    assert described_in("Args", function) == [n for n in signature.parameters if n != "self"]
    assert ("Returns:" in function.__doc__) == (signature.return_annotation is not None)


@pytest.mark.parametrize("kind", CLASSES.values(), ids=CLASSES)
def test_a_class_describes_its_fields(kind):
    fields = getattr(kind, "_fields", [])
    if dataclasses.is_dataclass(kind):
        fields = [field.name for field in dataclasses.fields(kind)]
    assert kind.__doc__ and set(fields) <= set(described_in("Attributes", kind))
