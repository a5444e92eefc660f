"""Finds the places where a C++ file can be mutated. It relies on the layout that clang-format gives."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

DECLARATION = re.compile(r"(const|auto|static|constexpr|using)\b|[\w:]+(<.*>)?[*&]? \w+( = |$|\{|\()")
KEYWORD = re.compile(r"(return|if|for|while|switch|case|default|else|template|struct|class|public|private)\b")


@dataclass(frozen=True)
class Mutant:
    """Text to put around a span of a file. In it, @ stands for the mutant's number."""

    name: str
    start: int
    end: int
    before: str
    after: str


def outermost(code: str, start: int) -> Iterator[int]:
    """The positions that are in no bracket opened since `start`, up to the first that closes an older one."""
    depth = 0
    for position in range(start, len(code)):
        if depth == 0:
            yield position
        depth += (code[position] in "([{") - (code[position] in ")]}")
        if depth < 0:
            return


def condition_at(code: str, start: int) -> tuple[int, int]:
    """The span of what an `if` tests, after any declaration."""
    positions = list(outermost(code, start))
    return max([start] + [each + 1 for each in positions if code[each] == ";"]), positions[-1]


def clauses(code: str, start: int, end: int) -> Iterator[Mutant]:
    for operator, before in ("||", "(!mutation::on(@) && bool("), ("&&", "(mutation::on(@) || bool("):
        joints = [each for each in outermost(code, start) if each < end and code.startswith(operator, each)]
        if not joints:
            continue
        for first, last in zip([start] + [joint + 2 for joint in joints], joints + [end]):
            yield Mutant(f"without {code[first:last]}", first, last, before, "))")
        return


def conditions(code: str) -> Iterator[Mutant]:
    for match in re.finditer(r"\bif \(", code):
        start, end = condition_at(code, match.end())
        if not DECLARATION.match(code[start:end].strip()):
            yield Mutant(f"negate {code[start:end]}", start, end, "mutation::on(@) != bool(", ")")
            yield from clauses(code, start, end)


def statements(code: str) -> Iterator[Mutant]:
    starts = [match.end() for match in re.finditer(r"[;{}]\s*\n +", code)]
    for match in re.finditer(r"\b(if|for|while) \(", code):
        end = list(outermost(code, match.end()))[-1] + 1
        starts.append(len(code) - len(code[end:].lstrip()))
    for start in starts:
        end = list(outermost(code, start))[-1]
        end = next((each for each in outermost(code, start) if code[each] == ";"), end)
        text = code[start:end]
        if code[end] != ";" or not re.match(r"[\w+-]", text) or KEYWORD.match(text) or DECLARATION.match(text):
            continue
        # The counters are for operators, and never reach the wire.
        if text != "continue" and ".counters." not in text:
            yield Mutant(f"drop {text}", start, end + 1, "{ if (!mutation::on(@)) ", " }")


def boundaries(code: str) -> Iterator[Mutant]:
    for match in re.finditer(r"([\w.()>-]+) ([<>]=?) ([\w.()>-]+)", code):
        place = match.start(2)
        yield Mutant(f"shift {match[0]}", place, place, "<< mutation::Edge{@} ", "")


def mutants_of(source: str) -> list[Mutant]:
    """Each is named by its function and its text, so that a name outlasts changes elsewhere in the file."""
    code = re.sub(r'//.*|"[^"\n]*"', lambda match: " " * len(match[0]), source)
    found: dict[str, Mutant] = {}
    for each in sorted([*conditions(code), *statements(code), *boundaries(code)], key=lambda m: (m.start, -m.end)):
        function = re.findall(r"^ {0,2}\w[\w:<>*& ]* (?:\w+::)?(\w+|operator\(\))\(.*[{,}]$", code[: code.index("\n", each.start)], re.M)
        name = f"{function[-1]}: {' '.join(each.name.split())}"[:90].strip()
        while name in found:
            name += "'"
        found[name] = Mutant(name, each.start, each.end, each.before, each.after)
    return list(found.values())


def instrumented(source: str, numbered: list[tuple[int, Mutant]]) -> str:
    """Mutants nest, so at one place the inner ones close first, and the outer ones open first."""
    insertions = [(each.start, 1, -each.end, each.before.replace("@", str(number))) for number, each in numbered]
    insertions += [(each.end, 0, -each.start, each.after) for _, each in numbered]
    for place, *_, text in sorted(insertions, reverse=True):
        source = source[:place] + text + source[place:]
    return source
