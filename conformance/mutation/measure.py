"""Runs the suite on each mutant of the reference. run.sh is the way in, and docs/testing.md has the method."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from mutants import instrumented, mutants_of

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
WORK = TOP / "build/mutation"
SPARED = {"config.cpp", "router.cpp", "pending_requests.cpp", "route_table.cpp"}  # They hold no rule of an RFC.


def build() -> list[str]:
    """Links a babelspec whose reference holds every mutant. Returns their names, by number."""
    names: list[str] = []

    def unit(name: str, paths: list[Path]) -> Path:
        text = ""
        for path in paths:
            source = path.read_text()
            found = [] if path.name in SPARED else mutants_of(source)
            text += f'#line 1 "{path}"\n' + instrumented(source, list(enumerate(found, len(names))))
            names.extend(f"{path.stem}.{each.name}" for each in found)
        (WORK / f"{name}.cpp").write_text(text)
        return WORK / name

    WORK.mkdir(exist_ok=True)
    router = [path for path in sorted(TOP.glob("reference/router/**/*.cpp")) if path.parent.name != "tests"]
    units = [unit("router", router), unit("decoder", [TOP / "reference/wire/decoder.cpp"])]
    # The router gets a decoder of its own, or the suite would share its faults.
    compile_ = ["c++", "-std=c++20", "-O1", "-w", f"-I{TOP}", "-include", str(HERE / "switch.hpp")]
    compile_ += ["-DDecoder=MutantDecoder", "-Ddecode=mutant_decode"]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda each: subprocess.run([*compile_, "-c", f"{each}.cpp", "-o", f"{each}.o"], check=True), units))
    commands = subprocess.check_output(["ninja", "-t", "commands", "babelspec"], cwd=TOP / "build", text=True)
    own = "-o mutation/babelspec mutation/router.o mutation/decoder.o -Wl,--allow-multiple-definition "
    subprocess.run(commands.splitlines()[-1].replace("-o babelspec ", own), shell=True, cwd=TOP / "build", check=True)
    return names


def outcome(number: int) -> str:
    """The worst that the suite says. A crash or a hang takes it down too, but would fail a daemon."""
    with tempfile.TemporaryDirectory(dir=WORK) as out:
        # One that has corrupted its memory can also deadlock, which takes no CPU time.
        limits = ["timeout", "--signal=KILL", "120", "prlimit", "--cpu=15", f"--as={2 << 30}", "--core=0"]
        subprocess.run([*limits, WORK / "babelspec", "certify", "reference", "--jobs", "1", "--out", out],
                       env={**os.environ, "MUTANT": str(number)}, capture_output=True, check=False)
        report = json.loads(Path(out, "reference/report.json").read_text())
    verdicts = {case["verdict"] for case in report["cases"]}
    if "fail" in verdicts:
        return "fail"
    if report["interrupted"] or "error" in verdicts:
        return "crash"
    return "warn" if "warn" in verdicts else "survive"


def main() -> int:
    parser = argparse.ArgumentParser(description="Measures the suite against mutants of the reference.")
    parser.add_argument("pattern", nargs="?", default="", help="run only the mutants whose names match")
    parser.add_argument("--survivors", action="store_true", help="run only those that were not caught last time")
    arguments = parser.parse_args()
    names = build()
    if outcome(-1) != "survive":
        sys.exit("the reference does not pass even without a mutation")

    record = WORK / "outcomes.json"
    earlier: dict[str, str] = json.loads(record.read_text()) if record.exists() else {}
    outcomes = {name: earlier[name] for name in names if name in earlier}
    chosen = [number for number, name in enumerate(names) if re.search(arguments.pattern, name)
              and (not arguments.survivors or outcomes.get(name, "survive") == "survive")]
    with ThreadPoolExecutor(int(os.environ.get("JOBS", len(os.sched_getaffinity(0))))) as pool:
        for number, result in zip(chosen, pool.map(outcome, chosen)):
            outcomes[names[number]] = result
            (WORK / "draft.json").write_text(json.dumps(outcomes, indent=1))
            (WORK / "draft.json").replace(record)

    groups = tomllib.loads((HERE / "survivors.toml").read_text())["survivors"]
    excused = {name for group in groups for name in group["mutants"]}
    survivors = {name for name, result in outcomes.items() if result == "survive"}
    for name in sorted(survivors - excused):
        print(f"survives with no reason given: {name}")
    for name in sorted(excused - survivors - (set(names) - set(outcomes))):
        print(f"is in survivors.toml, but is caught or gone: {name}")
    count = Counter(outcomes.values())
    print(f"{len(outcomes)} of {len(names)} mutants run: {count['fail']} fail, {count['crash']} crash or hang, "
          f"{count['warn']} warn, {count['survive']} survive")
    return 1 if survivors - excused else 0


if __name__ == "__main__":
    sys.exit(main())
