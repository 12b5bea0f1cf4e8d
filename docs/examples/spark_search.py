"""Keeps the lines that match a compiled dictionary, with `fa search` as a Spark pipe stage."""

import argparse
import shlex
from pathlib import Path

from pyspark import RDD, SparkContext, SparkFiles


def search(lines: RDD[str], fa: Path, dictionary: Path) -> RDD[str]:
    """Ships `fa` and the dictionary to each worker once, and pipes every partition through it."""
    context = lines.context
    context.addFile(str(fa))
    context.addFile(str(dictionary))
    # An executor finds shipped files in its working folder. Local mode has no executors.
    is_local = context.master.split("[")[0] == "local"
    folder = SparkFiles.getRootDirectory() if is_local else "."
    command = [f"{folder}/{fa.name}", "search", "-a", "-j1", "--dict", f"{folder}/{dictionary.name}"]
    # Status 1 only says that this partition had no match. Any other must fail the task.
    script = f"{shlex.join(command)} || test $? = 1"
    return lines.pipe(shlex.join(["sh", "-c", script]), checkCode=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fa", type=Path, help="the fa binary, built for the workers")
    parser.add_argument("dictionary", type=Path, help="the output of `fa compile`")
    parser.add_argument("input", help="text files, as any path that Spark reads")
    parser.add_argument("output", help="a new folder for the matching lines")
    parser.add_argument("--partitions", type=int, help="the least number of partitions")
    arguments = parser.parse_args()
    with SparkContext(appName="fa search") as context:
        lines = context.textFile(arguments.input, arguments.partitions)
        search(lines, arguments.fa, arguments.dictionary).saveAsTextFile(arguments.output)


if __name__ == "__main__":
    main()
