"""A rounding for taustar's JSON protocol: take elements by falling x until no cycle is left. FVS and FES only."""

import json
import sys
from graphlib import CycleError, TopologicalSorter

request = json.load(sys.stdin)
removable = [element for element, weight in enumerate(request["weights"]) if weight is not None]
order = sorted(removable, key=lambda element: -request["cover"][element])
for size in range(len(order) + 1):
    removed = set(order[:size])
    graph: TopologicalSorter[int] = TopologicalSorter()
    for arc, (tail, head) in enumerate(request["arcs"]):
        if (head if request["problem"] == "fvs" else arc) not in removed:
            graph.add(head, tail)
    try:
        graph.prepare()
        break
    except CycleError:
        pass
print(json.dumps({"set": order[:size]}))
