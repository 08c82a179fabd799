import os

import matchdist as md
import numpy as np
from distributed import Client, LocalCluster, WorkerPlugin


class DieOnThirdTask(WorkerPlugin):
    """Kills the first worker that starts its third task, and leaves that worker's id in a file."""

    def __init__(self, marker):
        self.marker = marker
        self.started = 0

    def transition(self, key, start, finish, **kwargs):
        self.started += finish == "executing"
        if self.started == 3:
            try:
                with open(self.marker, "x") as file:
                    file.write(str(os.getpid()))
            except FileExistsError:
                return
            os._exit(1)


def test_a_cluster_finishes_although_a_worker_is_killed(paths, tmp_path):
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=tmp_path,
    )
    with cluster, Client(cluster) as client:
        workers = client.run(os.getpid).values()
        client.register_plugin(DieOnThirdTask(tmp_path / "killed"))
        matrix = md.pairwise_distances(paths, executor=client.get_executor(), block_size=2)
    assert int((tmp_path / "killed").read_text()) in workers
    assert np.array_equal(matrix, md.pairwise_distances(paths))
