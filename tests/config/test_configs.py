"""The shipped configs, and the config that a result file keeps."""

import h5py
import numpy as np
import yaml


def test_shipped_configs_raise_no_doubt_but_of_their_strong_fields(eglass, source_dir):
    doubted = set()
    for config in (source_dir / "configs").rglob("*.yaml"):
        for warning in eglass("check", config, "--no-timing").stderr.splitlines():
            assert "outside the ohmic range" in warning
            doubted.add(config.stem)
    assert doubted == {"device", "field-scan", "hot-electrons", "memory-dip", "starts-compound",
                       "starts-samples"}


def test_stored_config_is_complete_and_gives_the_same_numbers(eglass):
    first = eglass.run(
        """
        model: {sites: random, size: 6, localization_length: [0.5, 1]}
        temperature: [0.2, 0.3]
        protocol:
          - evolve: {name: "no", time: 1e2, spacing: log, first: 1e-5, points: 4}
        """,
        "--set", "seed=3")
    with h5py.File(first) as result:
        text, energy = result.attrs["config"], result["no/energy"][...]
    stored = yaml.safe_load(text)
    assert (stored["seed"], stored["field"], stored["model"]["disorder"]) == (3, "auto", 0)
    stage = stored["protocol"][0]["evolve"]
    assert (stage["name"], stage["first"], stage["dos"]) == ("no", 1e-5, True)
    with h5py.File(eglass.run(text, name="again")) as result:
        assert energy.shape[0] == 4
        assert np.array_equal(result["no/energy"][...], energy)
