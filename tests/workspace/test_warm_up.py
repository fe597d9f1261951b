"""A failure to compile the kernels in the background is logged with its cause."""

from sfuc.workspace import warm_up


def test_failures_are_logged_and_later_steps_still_run(monkeypatch, caplog):
    def fail():
        raise RuntimeError("the compiler is missing")

    ran = []
    # The real subprocess knows neither name, so it fails too.
    monkeypatch.setattr(warm_up, "STEPS", {"first": fail, "second": lambda: ran.append("second")})
    warm_up._run_all_steps()
    assert "KeyError: 'first'" in caplog.text
    assert "RuntimeError: the compiler is missing" in caplog.text
    assert ran == ["second"]
