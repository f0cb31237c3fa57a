# %% [markdown]
# # How much does each further island save?
#
# This study plans the built-in SoC with up to five voltage islands, on three seeds each. It needs
# pandas and matplotlib. Run it as a script, or cell by cell in an editor that knows `# %%`.

# %%
import os
from pathlib import Path

import pandas

import voltplan

effort = float(os.environ.get("EFFORT", "0.1"))
axes = {"voltage.islands": range(6), "search.seed": [1, 2, 3]}
runs = pandas.DataFrame(voltplan.sweep(None, axes, {"search.effort": effort}))
assert runs["legal"].all()

# %% [markdown]
# The saving levels off, and each island costs some wire.

# %%
means = runs.groupby("voltage.islands")[["power_saving", "hpwl"]].mean()
means["extra_wire"] = means["hpwl"] / means["hpwl"].iloc[0] - 1
shares = 100 * means[["power_saving", "extra_wire"]]
print(shares.round(1))

# %%
out = Path("out/saving-against-islands")
out.mkdir(parents=True, exist_ok=True)
named = shares.rename(columns={"power_saving": "Power saving", "extra_wire": "Extra wire"})
named.plot(marker="o", xlabel="Most islands, K", ylabel="%").figure.savefig(out / "saving.png")

# %% [markdown]
# This is the plan of the least cost, with the area that it has at each voltage.

# %%
best = runs.loc[runs["cost"].idxmin(), "plan"]
blocks = pandas.DataFrame(best.blocks)
print((blocks["width"] * blocks["height"]).groupby(blocks["voltage"]).sum())
best.save(out)
best.svg()
