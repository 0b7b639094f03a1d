import json
import os
import re
import shlex
import signal
import subprocess
import sys
import time

import psutil

from indexer import Job
from tests.support.servers import Core, heed_ctrl_c


def suggested_job(messages):
    command, verb, job = shlex.split(messages.splitlines()[-1])
    assert (command, verb) == ("ldindex", "serve")
    return job


def servers_in(folder):
    return [process for process in psutil.process_iter(["cwd"]) if (process.info["cwd"] or "").startswith(str(folder))]


def start_demo(temporary, *options):
    environment = {**os.environ, "TMPDIR": str(temporary)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    command = [sys.executable, "-m", "indexer", "demo", *options]
    return subprocess.Popen(command, env=environment, preexec_fn=heed_ctrl_c, **pipes)


def test_the_demo_indexes_searches_and_leaves_only_a_job_that_needs_no_server(
    cli, user_data, tmp_path, tmp_path_factory
):
    temporary = tmp_path_factory.mktemp("temporary")
    with start_demo(temporary) as demo:
        out, err = demo.communicate()

    assert demo.returncode == 0, err
    assert "63 indexed" in err and "Warning" not in err
    assert all(words in out for words in ("On the Origin of Species", "Les Misérables", "Einstein, Albert (2)"))
    assert "Jane Eyre" in out.partition("'Currer Bell'")[2] and "Moby-Dick" in out.partition("'Walfang'")[2]
    assert [*tmp_path.iterdir(), *temporary.iterdir(), *servers_in(temporary)] == []

    assert cli("index", suggested_job(err), "--out", "documents.jsonl").status == 0
    lines = (tmp_path / "documents.jsonl").read_text(encoding="utf-8").splitlines()
    documents = {document["iri_str"].rpartition("/catalogue/")[2]: document for document in map(json.loads, lines)}
    assert len(documents) == 63
    assert documents["book/manifest"]["author"] == ["Marx, Karl", "Engels, Friedrich"]
    assert documents["book/crime-and-punishment"]["author2"] == ["Garnett, Constance"]
    assert documents["article/bewegte-koerper"]["container_title"] == "Annalen der Physik"


def test_kept_servers_are_the_jobs_target_until_they_are_stopped(cli, user_data):
    demo = cli("demo", "--keep")
    job = suggested_job(demo.err)

    core = re.search(r"http\S+/biblio", cli("stack", "status").out)[0]
    assert len(Core(core).docs()) == 63
    assert "Moby-Dick" in cli("search", job, "whale").out
    assert cli("index", job, "--json").json["unchanged"] == 63  # the file gives what Fuseki gave

    assert cli("stack", "down").status == 0
    assert servers_in(user_data) == []
    assert Job.load(job).solr is None


def test_ctrl_c_stops_even_servers_that_were_to_be_kept(cli, user_data, tmp_path):
    with start_demo(tmp_path, "--keep") as demo:
        while demo.poll() is None and len(servers_in(user_data)) < 2:
            time.sleep(0.05)
        demo.send_signal(signal.SIGINT)
        _, err = demo.communicate()
    assert (demo.returncode, "Traceback" in err) == (3, False)
    assert servers_in(user_data) == []
    assert cli("stack", "status").status == 1
