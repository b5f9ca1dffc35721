"""The command line: a subcommand for each method, and `material`, which prepares a photo and grows it."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from .. import bl_info
from ..engine import Error, Job, Result, describe, load_image, read_focal_length
from ..engine.arrays import Array
from ..engine.files import convert_to_srgb
from . import flags, saving

FAILED, EXISTS, INTERRUPTED = 1, 3, 130  # exit codes; argparse ends with 2

_EXIT_CODES = "Exit codes: 0 done, 1 refused or failed, 2 a mistake in the command, 3 a file exists, 130 interrupted."
_MATERIAL = "Takes a raw photo to a tiling set of maps: `prepare`, then `auto`."
_MATERIAL_DEFAULTS: dict[str, Any] = {"width": 2048, "height": 2048, "tile": "xy"}
# Of `auto`: what `prepare` has done already, and what would have to be drawn over the prepared sample.
_NOT_FOR_MATERIAL = ("even_lighting", "guide", "labels")
_BAR = 24  # characters


def main(words: list[str] | None = None) -> int:
    try:
        commands = _commands()
        arguments = _parser(commands).parse_args(words)
        _execute(arguments, commands[arguments.command]["options"])
    except Error as error:
        print(f"texgraft: {error}", file=sys.stderr)
        return EXISTS if isinstance(error, saving.Exists) else FAILED
    except KeyboardInterrupt:
        print("texgraft: Interrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0


def _commands() -> dict[str, dict[str, Any]]:
    """Each with its help, and the options that become flags."""
    methods = describe()["methods"]
    growing = {key: option for key, option in methods["auto"]["options"].items() if key not in _NOT_FOR_MATERIAL}
    growing |= {key: growing[key] | {"default": value} for key, value in _MATERIAL_DEFAULTS.items()}
    material = methods["prepare"]["options"] | growing
    material["max_size"] = material["max_size"] | {"default": "the longer of --width and --height"}
    commands = {"material": {"help": _MATERIAL, "options": material}, **methods}
    for command in commands.values():
        del command["options"]["sample"]
    return commands


def _parser(commands: dict[str, dict[str, Any]]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("texgraft", description="Grows a photo into a texture.", epilog=_EXIT_CODES)
    parser.add_argument("--version", action="version", version=".".join(map(str, bl_info["version"])))
    subcommands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in commands.items():
        # An abbreviation would stop working once another flag began alike.
        own = subcommands.add_parser(
            name, help=command["help"], description=command["help"], epilog=_EXIT_CODES, allow_abbrev=False,
            usage="%(prog)s PHOTO -o FILE [FLAG]...")
        own.add_argument(
            "photos", nargs=1 if name in ("material", "prepare") else "*", metavar="PHOTO", help="The sample.")
        own.add_argument(
            "-o", dest="file", required=True, type=_image_path, metavar="FILE",
            help="The image to write. Further maps go beside it, with their names after its own.")
        own.add_argument("-f", "--force", action="store_true", help="Replaces files that exist.")
        own.add_argument("-q", "--quiet", action="store_true", help="Prints only warnings and errors.")
        own.add_argument("--json", action="store_true", help="Prints the files and the report as JSON.")
        flags.add(own, command["options"])
    return parser


def _image_path(word: str) -> Path:
    if Path(word).suffix.lower() not in saving.ENDINGS:
        raise argparse.ArgumentTypeError(f"'{word}' must end in one of {', '.join(saving.ENDINGS)}")
    return Path(word)


def _execute(arguments: argparse.Namespace, declarations: flags.Declarations) -> None:
    inputs = [*arguments.photos, *flags.files(arguments, declarations)]
    destination = saving.Destination(arguments.file, arguments.force, inputs)
    destination.check([arguments.file])
    options = flags.values(arguments, declarations)
    if arguments.photos:
        options["sample"] = [_load_photo(photo) for photo in arguments.photos]
    if "focal_length" in declarations and "focal_length" not in options:
        options["focal_length"] = read_focal_length(arguments.photos[0])

    shows_bar = sys.stderr.isatty() and not arguments.quiet
    if arguments.command == "material":
        result = _make_material(options, shows_bar)
    else:
        result = _run(arguments.command, options, shows_bar)
    for warning in result.warnings:
        _warn(warning)

    written = [str(path) for path in destination.save(result)]
    if arguments.json:
        print(json.dumps({"files": written, "report": result.report}))
    elif not arguments.quiet:
        if "summary" in result.report:
            print(result.report["summary"], file=sys.stderr)
        print(*written, sep="\n")


def _load_photo(path: str) -> Array:
    """In sRGB, since the files that are written have no colour profile."""
    pixels = load_image(path)
    try:
        convert_to_srgb(path, pixels)
    except Error as error:
        _warn(f"{error} Its colours were taken as they are.")
    return pixels


def _warn(sentence: str) -> None:
    print(f"texgraft: Warning: {sentence}", file=sys.stderr)


def _make_material(options: dict[str, Any], shows_bar: bool) -> Result:
    methods = describe()["methods"]
    options = _MATERIAL_DEFAULTS | options
    # A photo of many megapixels would otherwise give the texture only a corner of itself.
    options.setdefault("max_size", max(options["width"], options["height"]))
    preparing, growing = (
        {key: value for key, value in options.items() if key in methods[method]["options"]}
        for method in ("prepare", "auto"))
    clean = _run("prepare", preparing, shows_bar, (0, 0.4))
    growing |= {"sample": clean.image, "maps": clean.maps, "exclude": clean.outputs["exclude"]}
    try:
        grown = _run("auto", growing, shows_bar, (0.4, 1))
    except Error as error:
        raise Error(" ".join([*clean.warnings, str(error)])) from error
    return Result(grown.outputs, clean.report | grown.report | {"warnings": clean.warnings + grown.warnings})


def _run(method: str, options: dict[str, Any], shows_bar: bool, span: tuple[float, float] = (0, 1)) -> Result:
    """`span` is the part of the bar that this job fills. Leaving the job, as Ctrl-C does, cancels it."""
    with Job(method, **options) as job:
        job.start()
        try:
            while shows_bar:
                share = span[0] + (span[1] - span[0]) * job.progress
                _redraw(f"[{'#' * round(share * _BAR):<{_BAR}}] {share:4.0%} {job.stage}")
                if job.wait(0.1):
                    break
            return job.result()
        finally:
            if shows_bar:
                _redraw("")


def _redraw(line: str) -> None:
    print(f"\r{line:<70.70}\r", end="", file=sys.stderr, flush=True)
