"""A sentence on the machine and the software, to be pasted into a paper."""

from harness.analysis.checked_runs import CheckedRuns


def machine_sentence(results: CheckedRuns) -> str:
    """Of the last command that ran something. The report's warnings say if the runs were made on several machines."""
    session, spec = results.stored.last_session, results.spec
    machine, versions = session.get("machine", {}), session.get("versions", {})
    processors = " and ".join(sorted({run.cpu for run in results.runs if run.cpu})) or machine.get("cpu", "a processor")
    text = f"The runs were made on {processors}"
    if session.get("executor", "local") == "local" and {"cores", "memory_gb", "system"} <= machine.keys():
        system = session.get("platform") or machine["system"]
        text += f" with {machine['cores']} cores and {machine['memory_gb']} GB of memory, under {system}"
    software = [f"{name} {versions[name.lower()]}" for name in ("Python", "NumPy", "vuza") if name.lower() in versions]
    software += sorted({one for run in results.runs for one in run.version.split(", ") if one})
    jobs = max((run.jobs for run in results.runs), default=1)
    limits = f"{spec.timeout:g} s" + (f" and {spec.memory:g} MB" if spec.memory else "")
    return (
        f"{text}, using {', '.join(software)}. They ran {'one' if jobs == 1 else f'up to {jobs}'} at a time, each with "
        f"{'one thread' if spec.threads == 1 else f'{spec.threads} threads'} and a limit of {limits}."
    )
