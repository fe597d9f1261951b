# ALIAS sfuc.importer.opening.File -> sfuc.importer.input_files.InputFile
from sfuc.importer.input_files import InputFile

File = InputFile
