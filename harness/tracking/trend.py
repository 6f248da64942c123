"""The trend of the benchmarks that pytest-benchmark has saved."""

import json
from pathlib import Path

import pandas as pd

from harness.reporting.plots.style import colours, literal, new_figure
from vuza.disk import replace_file
from vuza.errors import InputError
from vuza.render.export import as_png_and_pdf

_MOST_SAVES = 40


def draw_trend(folder: Path) -> Path:
    """A panel for each group: the median and quartiles of each method at each save."""
    frame = _saved(folder)
    saves = frame.sort_values("when").drop_duplicates("file").tail(_MOST_SAVES)
    frame = frame.merge(pd.DataFrame({"file": saves.file, "x": range(len(saves))})).sort_values("x")
    groups, palette = frame.groupby("group"), colours(list(frame.method.unique()))
    figure, panels = new_figure(len(groups), 1, width=9, height=3.4)
    for (axes,), (title, group) in zip(panels, groups, strict=True):
        for method, own in group.groupby("method"):
            spread = [own["median"] - own.q1, own.q3 - own["median"]]
            axes.errorbar(own.x, own["median"], spread, marker="o", color=palette[method], label=literal(method))
        axes.set(title=literal(title), yscale="log", ylabel="time (s)", xlabel="commit", xlim=(-0.5, len(saves) - 0.5))
        axes.set_ylim(group.q1.min() / 2, group.q3.max() * 2)  # any closer, and noise would look like a trend
        axes.set_xticks(range(len(saves)), saves.commit, rotation=45, ha="right")
        axes.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
    if frame.machine.nunique() > 1:
        figure.suptitle("These saves come from different machines")
    for suffix, content in as_png_and_pdf(figure).items():
        replace_file(folder / f"trend.{suffix}", content)
    return folder / "trend.png"


def _saved(folder: Path) -> pd.DataFrame:
    records = []
    for file in sorted(folder.rglob("*.json")):
        try:
            save = json.loads(file.read_bytes())
            commit = str(save["commit_info"].get("id"))[:7] + ("+" if save["commit_info"].get("dirty") else "")
            common = {"file": str(file), "when": save["datetime"], "commit": commit}
            common["machine"] = save["machine_info"].get("cpu", {}).get("brand_raw", "")
            for benchmark in save["benchmarks"]:
                names = {"group": benchmark["group"] or "", "method": benchmark["extra_info"]["method"]}
                records.append(common | names | {key: benchmark["stats"][key] for key in ("median", "q1", "q3")})
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{file} was not saved by `make bench`") from None
    if not records:
        raise InputError(f"{folder} holds no saved benchmarks; run `make bench`")
    return pd.DataFrame(records)
