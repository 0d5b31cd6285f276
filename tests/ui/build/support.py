from ipps.ui.build.actions import Edit


def put(history, row, column, text, table="operations", machine=None):
    history.apply(Edit("type", table, row, column, text, machine))


def paste(history, text, row=0, column=0, table="operations", machine=None):
    history.apply(Edit("paste", table, row, column, text, machine))


def problems(history):
    return [str(found.problem) for found in history.problems]
