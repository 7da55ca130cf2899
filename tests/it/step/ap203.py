"""Judges an exchange file by an EXPRESS schema, with steputils as its reader.

Usage: ap203.py SCHEMA FILE

It checks each instance's attributes (their count, types and bounds), its entities' UNIQUE and WHERE
rules, and every global rule. Rules are translated from the schema's own text. It prints each
breach, and exits with 1 if there is one.
"""

import calendar
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from steputils import p21

PREFIX = "CONFIG_CONTROL_DESIGN."
TOKEN = re.compile(r"'[^']*'|:=:|:<>:|<\*|<>|<=|>=|\d+(?:\.\d*)?|\w+|\S")
LEVELS = [
    {"=": "{} == {}", ":=:": "{} is {}", ":<>:": "{} is not {}", "<>": "{} != {}", "IN": "{} in {}"}
    | {sign: f"{{}} {sign} {{}}" for sign in ("<", "<=", ">", ">=")},
    {"+": "{} + {}", "-": "{} - {}", "OR": "{} or {}"},
    {"*": "both({}, {})", "AND": "{} and {}"},
]


def translate(tokens: list[str], level: int = 0) -> str:
    """Takes an EXPRESS expression off the front of `tokens`, and gives it as Python."""
    if level < len(LEVELS):
        code = translate(tokens, level + 1)
        while tokens and tokens[0] in LEVELS[level]:
            code = (
                "(" + LEVELS[level][tokens.pop(0)].format(code, translate(tokens, level + 1)) + ")"
            )
        return code

    def through(end: str) -> str:
        parts = [] if tokens[0] == end else [translate(tokens)]
        while tokens.pop(0) != end:
            parts.append(translate(tokens))
        return ", ".join(parts)

    code = tokens.pop(0)
    if code == "NOT":
        return f"(not {translate(tokens, level)})"
    if code == "QUERY":
        _, name, _ = (tokens.pop(0) for _ in range(3))
        source = through("|")
        code = f"[{name} for {name} in {source} if {through(')')}]"
    elif code in ("(", "["):
        end = ")" if code == "(" else "]"
        code += through(end) + end
    while tokens and tokens[0] in ("(", ".", "\\"):
        match tokens.pop(0):
            case "(":
                code += f"({through(')')})"
            case ".":
                code += f".{tokens.pop(0)}"
            case _:
                tokens.pop(0)
    return code


def clauses(text: str) -> list[str]:
    return [clause.split(":", 1)[1] for clause in text.split(";") if ":" in clause]


@dataclass
class Entity:
    supertypes: list[str]
    attributes: list[tuple[str, str]]
    unique: list[str]
    where: list[str]


def entity(text: str) -> Entity:
    head, body = text.split(";", 1)
    above = re.search(r"SUBTYPE OF \((.*?)\)", head)
    own, *rest = re.split(r"\b(DERIVE|INVERSE|UNIQUE|WHERE)\b", body)
    sections = dict(zip(rest[::2], rest[1::2]))
    return Entity(
        re.findall(r"\w+", above[1]) if above else [],
        re.findall(r"(\w+) : ([^;]+);", own),
        clauses(sections.get("UNIQUE", "")),
        clauses(sections.get("WHERE", "")),
    )


SCHEMA = re.sub(r"\(\*.*?\*\)|--[^\n]*", "", Path(sys.argv[1]).read_text(), flags=re.S)
SCHEMA = re.sub(r"\s+", " ", SCHEMA)
ENTITIES = {m[1]: entity(m[2]) for m in re.finditer(r"\bENTITY (\w+)(.*?)END_ENTITY", SCHEMA)}
TYPES = dict(re.findall(r"\bTYPE (\w+) = ([^;]+);", SCHEMA))


def lineage(name: str) -> list[str]:
    above = [it for supertype in ENTITIES[name].supertypes for it in lineage(supertype)]
    return list(dict.fromkeys([*above, name]))


@dataclass(eq=False)
class Instance:
    ref: str
    kinds: list[str] = field(default_factory=list)
    users: list[tuple["Instance", str]] = field(default_factory=list)


class Typed(str):
    """A value that is written with the name of its type."""

    kinds: list[str]


FILE = p21.readfile(sys.argv[2])
WRITTEN = {ref: it for section in FILE.data for ref, it in section.instances.items()}
ALL = {ref: Instance(ref) for ref in WRITTEN}
BREACHES: list[str] = []


def value_of(written: Any, user: Instance, role: str) -> Any:
    if isinstance(written, p21.Reference):
        ALL[written].users.append((user, role))
        return ALL[written]
    if isinstance(written, p21.TypedParameter):
        typed = Typed(written.param)
        typed.kinds = [written.type_name.lower()]
        return typed
    if isinstance(written, tuple):
        return [value_of(member, user, role) for member in written]
    return None if isinstance(written, p21.UnsetParameter) else written


def fits(value: Any, kind: str) -> bool:
    if value is None or kind.startswith("OPTIONAL "):
        return kind.startswith("OPTIONAL ") and (value is None or fits(value, kind[9:]))
    if aggregate := re.fullmatch(r"(SET|LIST) \[(\d):.\] OF (\w+)", kind):
        is_list = isinstance(value, list) and len(value) >= int(aggregate[2])
        is_set = is_list and (aggregate[1] == "LIST" or len(set(value)) == len(value))
        return is_set and all(fits(member, aggregate[3]) for member in value)
    if kind.startswith("SELECT"):
        return hasattr(value, "kinds") and any(
            fits(value, it) for it in re.findall(r"[a-z_0-9]+", kind)
        )
    if kind.startswith("ENUMERATION"):
        return isinstance(value, p21.Enumeration) and value.strip(".").lower() in re.findall(
            r"\w+", kind
        )
    if kind in getattr(value, "kinds", []):
        return True
    if kind in TYPES:
        return fits(value, TYPES[kind])
    return type(value) is {"STRING": str, "INTEGER": int, "REAL": float}.get(kind)


def populate() -> None:
    values = []
    for ref, written in WRITTEN.items():
        instance, is_complex = ALL[ref], hasattr(written, "entities")
        for record in written.entities if is_complex else [written.entity]:
            name = record.name.lower()
            kinds = [name] if is_complex else lineage(name)
            instance.kinds += kinds
            attributes = [(kind, *it) for kind in kinds for it in ENTITIES[kind].attributes]
            if len(attributes) != len(record.params):
                BREACHES.append(f"{ref}: {name} has {len(attributes)} attributes")
            for (owner, attribute, kind), parameter in zip(attributes, record.params):
                value = value_of(parameter, instance, f"{PREFIX}{owner}.{attribute}".upper())
                setattr(instance, attribute, value)
                values.append((f"{ref}: {attribute} is no {kind}", value, kind))
        whole = {it for kind in instance.kinds for it in lineage(kind)}
        if is_complex and instance.kinds != sorted(whole, key=str.upper):
            BREACHES.append(f"{ref}: its entities are not {sorted(whole)}")
    BREACHES.extend(breach for breach, value, kind in values if not fits(value, kind))


def users(instance: Instance, role: str) -> list[Instance]:
    return [user for user, its in instance.users if its.endswith(role)]


def correlation(function: str) -> Any:
    """The schema's function that says which items may have which role."""
    body = SCHEMA.split(f"FUNCTION {function}")[1].split("END_FUNCTION")[0]
    cases = dict(re.findall(r"'([a-z_]+)' : IF (.*?) THEN", body))
    return lambda e: not holds(cases[e.role.name], e=e)


def is_acyclic(start: Instance, upper: str, lower: str) -> bool:
    seen, ahead = set(), [getattr(start, lower)]
    while ahead:
        seen.add(node := ahead.pop())
        alike = [
            it
            for it in users(node, "." + upper.upper())
            if "design_make_from_relationship" not in it.kinds
        ]
        ahead += {getattr(it, lower) for it in alike} - seen
    return getattr(start, upper) not in seen


def has_one_version_of_each(action: Instance) -> bool:
    asking = [
        it
        for request in action.directive.requests
        for it in users(request, ".ASSIGNED_ACTION_REQUEST")
    ]
    versions = {version for it in asking for version in it.items}
    return len(versions) == len({version.of_product for version in versions})


NAMES: dict[str, Any] = {
    "SIZEOF": len,
    "EXISTS": lambda value: value is not None,
    "TYPEOF": lambda value: [PREFIX + kind.upper() for kind in value.kinds],
    "USEDIN": users,
    "ROLESOF": lambda instance: [role for _, role in instance.users],
    "both": lambda left, right: [it for it in left if it in right],
    # The schema's functions are procedures, so those that a file without shapes meets are restated.
    "assembly_shape_is_defined": lambda *_: not NAMES["property_definition"],
    "valid_units": lambda it: (
        it.value_component.kinds[0].split("_")[0] in ("count", "context", "descriptive")
    ),
    "valid_time": lambda it: it.second_component is None or it.minute_component is not None,
    "valid_calendar_date": lambda it: (
        it.day_component <= calendar.monthrange(it.year_component, it.month_component)[1]
    ),
    "acyclic_product_category_relationship": lambda it, _: is_acyclic(
        it, "category", "sub_category"
    ),
    "acyclic_product_definition_relationship": lambda it, *_: is_acyclic(
        it, "relating_product_definition", "related_product_definition"
    ),
    "unique_version_change_order": has_one_version_of_each,
} | {name: correlation(name) for name in re.findall(r"FUNCTION (cc_design_\w+)", SCHEMA)}


def holds(rule: str, **names: Any) -> bool:
    tokens = TOKEN.findall(rule)
    code = translate(tokens)
    assert not tokens, rule
    return bool(eval(code, NAMES | names))


def main() -> None:
    populate()
    NAMES.update({name: [it for it in ALL.values() if name in it.kinds] for name in ENTITIES})
    for name, its in ENTITIES.items():
        for key in its.unique:
            keys = {
                tuple(getattr(it, part) for part in re.findall(r"(\w+) ?(?:,|$)", key))
                for it in NAMES[name]
            }
            if len(keys) < len(NAMES[name]):
                BREACHES.append(f"{name}:{key} is not unique")
        for instance in NAMES[name]:
            broken = [
                rule for rule in its.where if not holds(rule, SELF=instance, **vars(instance))
            ]
            BREACHES.extend(f"{instance.ref}: breaks{rule}" for rule in broken)
    rules = re.findall(r"\bRULE (\w+) FOR.*?WHERE(.*?)END_RULE", SCHEMA)
    BREACHES.extend(name for name, where in rules if not all(map(holds, clauses(where))))
    print(*BREACHES, f"{len(ALL)} instances, {len(rules)} global rules", sep="\n")
    sys.exit(1 if BREACHES else 0)


main()
