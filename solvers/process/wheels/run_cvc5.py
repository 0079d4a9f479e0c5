"""Runs SMT-LIB 2 on the library in cvc5's wheel, which has no executable.

Takes --version, cvc5's options as --NAME or --NAME=VALUE, and at most one file.
"""

import sys
from collections.abc import Iterable, Iterator

import cvc5


def whole_commands(lines: Iterable[str]) -> Iterator[str]:
    """Joins lines until their parentheses balance, so that no reply waits for more input."""
    pending: list[str] = []
    depth = 0
    for line in lines:
        pending.append(line)
        code = line.partition(";")[0]
        depth += code.count("(") - code.count(")")
        if depth <= 0:
            yield "".join(pending)
            pending, depth = [], 0
    yield "".join(pending)


def serve(solver: cvc5.Solver, symbols: cvc5.SymbolManager, lines: Iterable[str]) -> None:
    parser = cvc5.InputParser(solver, symbols)
    for text in whole_commands(lines):
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "input")
        while not (command := parser.nextCommand()).isNull():
            if command.getCommandName() == "exit":
                return
            if reply := command.invoke(solver, symbols):
                print(reply, end="", flush=True)


def main(arguments: list[str]) -> None:
    if arguments == ["--version"]:
        print(f"cvc5 {cvc5.__version__} (through its Python binding)")
        return
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    source: Iterable[str] = sys.stdin
    for argument in arguments:
        if argument.startswith("--"):
            name, _, value = argument[2:].partition("=")
            solver.setOption(name, value or "true")
        else:
            with open(argument, encoding="utf-8") as file:
                source = file.readlines()
    serve(solver, cvc5.SymbolManager(terms), source)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (RuntimeError, OSError) as error:
        message = str(error).replace('"', '""')
        print(f'(error "{message}")')
        sys.exit(1)
