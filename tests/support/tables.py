"""What the reader makes of a file, as plain lists."""

from simselect.contract.importing import Reading
from simselect.files.reading import read


def results(data, **options):
    table = read("runs.csv", data.encode() if isinstance(data, str) else data, Reading(**options))
    return {name: table.values[table.owner == at, 0].tolist() for name, at in table.names.items()}
