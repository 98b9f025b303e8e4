// A networkx graph stays in Python behind a tagged handle. Only questions and answers cross.
import { type Handle, Simple } from 'cpython-ffi';

const { as } = Simple;
type Road = [from: string, to: string, kilometres: number];

using buildGraph = Simple.def<[Road[]], Handle<'Graph'>>(
  `
  import networkx

  def export(roads):
      graph = networkx.Graph()
      graph.add_weighted_edges_from(roads)
      return graph
  `,
  { returns: as.handle('Graph') },
);

function route(graph: Handle<'Graph'>, from: string, to: string): [number, string[]] {
  const returns = as.tuple(as.number, as.array(as.string));
  return Simple.call('networkx', 'single_source_dijkstra', [graph, from, to], {}, { returns });
}

using roads = buildGraph([
  ['Mill', 'Bridge', 4],
  ['Bridge', 'Harbour', 3],
  ['Mill', 'Harbour', 9],
  ['Harbour', 'Lighthouse', 2],
]);

for (const goal of ['Harbour', 'Lighthouse']) {
  const [kilometres, stops] = route(roads, 'Mill', goal);
  console.log(`${stops.join(' → ')}: ${kilometres} km`);
}
