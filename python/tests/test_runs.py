import pickle

import pytest

import surfsplit


def test_shards_merge_into_the_unbroken_run(pipeline, unbroken, results, tmp_path):
    for index in (2, 0):
        surfsplit.run(pipeline, shard=(index, 3), output=tmp_path)
    with pytest.raises(ValueError, match="missing or unfinished shard 1/3"):
        surfsplit.merge(pipeline, output=tmp_path)
    surfsplit.run(pipeline, shard=(1, 3), output=tmp_path)
    assert surfsplit.merge(pipeline, output=tmp_path).data["shards"] == 3
    assert results(tmp_path) == unbroken


def test_a_failed_host_raises_and_keeps_the_other_results(tmp_path):
    (tmp_path / "pipeline.toml").write_text("input.hosts = ['gone.off', 'K4']\n[[pattern]]\nspec = 'C4'")
    with pytest.raises(surfsplit.RunError, match=r"gone\.off") as raised:
        surfsplit.run(tmp_path)
    report = pickle.loads(pickle.dumps(raised.value)).report
    assert [type(failure) for failure in report.failures] == [FileNotFoundError]
    assert [(row["host"], row["result"]) for row in report.results] == [("K4", "3")]


def test_a_table_that_outgrows_the_budget_goes_through_scratch(tmp_path):
    pipeline = tmp_path / "pipeline.toml"
    pipeline.write_text("input.hosts = 'grid200x200'\npattern = [{ spec = 'C4', per = 'edge' }]")
    surfsplit.run(pipeline, memory="4MiB", scratch=tmp_path / "scratch")
    assert list((tmp_path / "scratch").iterdir()) == []
