"""igraph's side of igraph.mjs. The first line of its input is the contest, and each further one names a task to run once."""

import json
import sys
import time
from array import array
from pathlib import Path

import igraph

contest = json.loads(sys.stdin.readline())
blocks = contest["blocks"]


def read(form):
    parts = {"rows": "I", "cols": "I", "values": "d"}
    rows, cols, values = (array(code, Path(contest["folder"], f"{form}-{part}").read_bytes()) for part, code in parts.items())
    return igraph.Graph(len(blocks), zip(rows, cols), directed=form == "directed"), list(values)


(graph, weights), (digraph, arc_weights) = read("undirected"), read("directed")
edges = graph.get_edgelist()
igraph.set_random_number_generator(None)  # its own, which is faster than Python's
core = igraph.GraphBase  # its methods return plain lists, without the Python that wraps them


def weight_of(edge_ids):
    return sum(weights[edge] for edge in edge_ids)


# What is timed, and what makes a number of its result.
TASKS = {
    "coreNumbers": (graph.coreness, sum),
    "clusteringCoefficient": (lambda: graph.transitivity_local_undirected(mode="zero"), sum),
    "labelPropagation": (graph.community_label_propagation, len),
    "betweenness": (graph.betweenness, sum),
    "shortestPath": (
        lambda: [graph.get_shortest_paths(*ends, weights, output="epath")[0] for ends in contest["routes"]],
        lambda paths: sum(map(weight_of, paths)),
    ),
    "stronglyConnectedComponents": (lambda: core.connected_components(digraph, "strong"), lambda names: len(set(names))),
    "louvain": (lambda: core.community_multilevel(graph), graph.modularity),
    "modularity": (lambda: core.modularity(graph, blocks), float),
    "hits": (
        lambda: (digraph.hub_score(arc_weights), digraph.authority_score(arc_weights)),
        lambda scores: max(scores[1]) / sum(scores[1]),
    ),
    "harmonicCloseness": (lambda: graph.harmonic_centrality(contest["sources"], normalized=False), sum),
    "jaccard": (lambda: graph.similarity_jaccard(pairs=edges, loops=False), sum),
    "minimumSpanningForest": (lambda: core._spanning_tree(graph, weights), weight_of),
}


for line in sys.stdin:
    run, summarize = TASKS[line.strip()]
    started = time.perf_counter()
    result = run()
    ms = 1000 * (time.perf_counter() - started)
    print(json.dumps({"ms": ms, "answer": summarize(result)}), flush=True)
