"""What each library query should return, worked out in plain Python."""

from itertools import combinations

import networkx as nx


class Reference:
    """`graph` has a `strength`, and maybe a `score`, on each tie. `homes` gives each person's set
    of communities, and `name` how each person is shown."""

    def __init__(self, graph, homes, name=lambda person: person):
        self.graph = graph = nx.relabel_nodes(graph, name)
        self.homes = {name(person): found for person, found in homes.items()}
        self.strong, self.weak = (nx.create_empty_copy(graph) for _ in range(2))
        for u, v, strength in graph.edges(data="strength"):
            {"strong": self.strong, "weak": self.weak}[strength].add_edge(u, v)

    def strong_neighbours(self, person):
        return [(q,) for q in sorted(self.strong[person])]

    def weak_neighbours(self, person):
        return [(q,) for q in sorted(self.weak[person])]

    def closest_ties(self, person):
        rows = [(q, tie["strength"], tie.get("score")) for q, tie in self.graph[person].items()]
        return sorted(rows, key=lambda row: (-(row[2] or 0), row[1], row[0]))

    def backbone(self, community):
        inside = self.strong.subgraph(p for p in self.graph if community in self.homes[p])
        return sorted(tuple(sorted(tie)) for tie in inside.edges())

    def degrees(self):
        rows = [(p, self.strong.degree[p], self.weak.degree[p]) for p in self.graph]
        return sorted(rows, key=lambda row: (-row[1], -row[2], row[0]))

    def weak_bridges(self):
        homes = self.homes
        rows = [
            (u, v, sorted(homes[u]), sorted(homes[v]))
            for u, v in map(sorted, self.weak.edges())
            if homes[u] and homes[v] and not homes[u] & homes[v]
        ]
        return sorted(rows, key=lambda row: (-len(row[2]) * len(row[3]), row[:2]))

    def brokers(self):
        rows = []
        for p in self.graph:
            reached = [new for q in self.weak[p] if (new := self.homes[q] - self.homes[p])]
            rows += [(p, len(set().union(*reached)), len(reached))] if reached else []
        return sorted(rows, key=lambda row: (-row[1], -row[2], row[0]))

    def local_bridges(self):
        graph, degree = self.graph, self.graph.degree
        rows = [
            (u, v, graph[u][v]["strength"], degree[u], degree[v])
            for u, v in map(sorted, nx.local_bridges(graph, with_span=False))
            if min(degree[u], degree[v]) > 1
        ]
        return sorted(rows, key=lambda row: (-(row[3] - 1) * (row[4] - 1), row[:2]))

    def introductions(self):
        rows = [
            (a, b, len(through), through)
            for a, b in combinations(sorted(self.graph), 2)
            if not self.graph.has_edge(a, b)
            and (through := sorted(nx.common_neighbors(self.strong, a, b)))
        ]
        return sorted(rows, key=lambda row: (-row[2], -self._closeness(*row[:2]), row[:2]))

    def introductions_for(self, person):
        rows = [
            (a if b == person else b, *rest, len(nx.common_neighbors(self.graph, a, b)))
            for a, b, *rest in self.introductions()
            if person in (a, b)
        ]
        return sorted(rows, key=lambda row: (-row[1], -self._closeness(person, row[0]), row[0]))

    def _closeness(self, a, b):
        def counts(u, v):
            tie = self.graph[u][v]
            return tie.get("score") or (1 if tie["strength"] == "strong" else 0.5)

        common = nx.common_neighbors(self.graph, a, b)
        return round(sum(counts(a, v) * counts(v, b) for v in common), 9)
