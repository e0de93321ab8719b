"""Run the worksheets on the Sage kernel and compare their text outputs with the saved ones; --write saves them."""

import copy
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def texts(cell):
    """What a cell prints or returns; progress bars go to stderr, and pictures differ between machines."""
    printed = "".join(out.text for out in cell.outputs if out.get("name") == "stdout")
    return [printed, *(out.data["text/plain"] for out in cell.outputs if "data" in out)]


def main(write):
    paths = sorted((Path(__file__).parent.parent / "worksheets").glob("*.ipynb"))
    assert paths, "there are no worksheets"
    changed = 0
    for path in paths:
        saved = nbformat.read(path, as_version=4)
        fresh = NotebookClient(copy.deepcopy(saved), kernel_name="sagemath", timeout=600, record_timing=False).execute()
        if write:
            nbformat.write(fresh, path)
            continue
        for old, new in zip(saved.cells, fresh.cells):
            if old.cell_type == "code" and texts(old) != texts(new):
                changed += 1
                print(f"{path.name}: this cell now gives {texts(new)}, not {texts(old)}:\n{old.source}")
        print(f"ran {path.name}")
    return bool(changed)


if __name__ == "__main__":
    sys.exit(main("--write" in sys.argv))
