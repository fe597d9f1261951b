# ALIAS foreign -> unsupported_formats (refuse_text -> refuse_unsupported_text)
from sfuc.importer.sheets.unsupported_formats import refuse_unsupported_text as refuse_text

__all__ = ["refuse_text"]
