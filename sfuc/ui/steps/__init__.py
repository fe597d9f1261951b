"""The stepping page, which shows a solve stage by stage. The lessons use it too.

``layout`` draws the page. Under the ``flowchart`` it shows one step: ``linearise``,
``storage_plan``, or any ``stage`` that has a schedule. A stage's decisions can be followed in its
``replay``, and ``views`` has the figures and tables that are particular to each kind of stage.
"""
