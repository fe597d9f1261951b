# ALIAS sfuc.importer.exact.agree -> sfuc.importer.specified_formats.confirm_omissions
from sfuc.importer.specified_formats import confirm_omissions

agree = confirm_omissions
