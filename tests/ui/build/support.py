from ipps.ui.build.actions import Edit


def put(bench, row, column, text, table="operations", machine=None):
    bench.apply(Edit("type", table, row, column, text, machine))


def paste(bench, text, row=0, column=0, table="operations", machine=None):
    bench.apply(Edit("paste", table, row, column, text, machine))


def problems(bench):
    return [str(flaw.problem) for flaw in bench.flaws]
