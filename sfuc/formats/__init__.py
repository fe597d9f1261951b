"""Read and write files whose layout is specified exactly.

Tables whose headings must be guessed belong to ``sfuc.importer``, which calls the readers here
when ``recognised`` identifies a file.

* sfuc's own files: ``saving`` writes cases and results to disk, as ``csv_files``, a ``workbook``
  or ``result_json``. ``frames`` turns a result into the tables that these hold. ``case_format``
  reads a case's tables back, and ``saved_name`` its name. ``writing`` replaces files safely.
* Other programs' cases: ``matpower``, ``pypsa_folder``, ``ucjl`` (UnitCommitment.jl), ``egret``
  and ``pglib``. Each records in ``remarks`` whatever sfuc's model cannot represent.
* The export to PyPSA: ``pypsa_export`` and ``pypsa_saving``.
"""
