# ALIAS search.search -> local_search.local_search
from sfuc.methods.refined.local_search import local_search

search = local_search
