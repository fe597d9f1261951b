# ALIAS sfuc.importer.interview -> sfuc.importer.questions; Interview -> ImportDialog
from sfuc.importer.questions import ImportDialog, Question

Interview = ImportDialog
__all__ = ["Interview", "Question"]
