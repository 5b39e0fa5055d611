// Partition functions of small tori, summed from the definition of a model file and from nothing in the product.

const wrap = (x, size) => ((x % size) + size) % size;

const NAMED = {
  square: {
    base: "square",
    cell: [
      [1, 0],
      [0, 1],
    ],
    sites: { site: [[0, 0]] },
  },
  triangular: {
    base: "triangular",
    cell: [
      [1, 0],
      [0, 1],
    ],
    sites: { site: [[0, 0]] },
  },
  honeycomb: {
    base: "triangular",
    cell: [
      [2, -1],
      [1, 1],
    ],
    sites: {
      site: [
        [0, 0],
        [0, 1],
      ],
    },
  },
  kagome: {
    base: "triangular",
    cell: [
      [2, 0],
      [0, 2],
    ],
    sites: {
      site: [
        [1, 0],
        [0, 1],
        [1, 1],
      ],
    },
  },
};

export function latticeOf({ lattice, strip }) {
  return strip === "diagonal"
    ? {
        ...NAMED.square,
        cell: [
          [1, -1],
          [0, 1],
        ],
      }
    : (NAMED[lattice] ?? lattice);
}

/** Closed along `width` first cell vectors and `rows` second ones. `index` numbers the sites, and a hole has none. */
function torus(model, width, rows) {
  const {
    base,
    cell: [[a, b], [c, d]],
    sites: typed,
  } = latticeOf(model);
  const area = Math.abs(a * d - b * c);
  const key = ([x, y]) => `${wrap(x * d - y * c, width * area)},${wrap(a * y - b * x, rows * area)}`;
  const [sites, types, points] = [[], [], new Map()];
  for (let j = 0; j < rows; j++) {
    for (let i = 0; i < width; i++) {
      const moved = ([x, y]) => [x + i * a + j * c, y + i * b + j * d];
      for (const [type, own] of Object.entries(typed)) {
        sites.push(...own.map(moved));
        types.push(...own.map(() => type));
      }
      for (let k = 0; k < area * area; k++)
        points.set(key(moved([k % area, Math.floor(k / area)])), moved([k % area, Math.floor(k / area)]));
    }
  }
  const numbers = new Map(sites.map((site, i) => [key(site), i]));
  const directions = [[1, 0], [0, 1], ...(base === "triangular" ? [[-1, 1]] : [])];
  return {
    base,
    directions,
    sites,
    types,
    key,
    points: [...points.values()],
    index: (point) => numbers.get(key(point)),
  };
}

/** Adds a rod that ends, and if its next step would bring it back to its start, one that closes. That counts once in all. */
function addRod(shapes, { lengths, growth = 0 }, length, cells, next, closes, more = {}) {
  const longest = Math.max(...Object.keys(lengths).map(Number));
  const weight = length > longest ? lengths[longest] * growth ** (length - longest) : (lengths[length] ?? 0);
  shapes.push({ cells, weight, ...more });
  if (closes) shapes.push({ cells, weight: growth ** length / length, beyond: next, ...more });
}

/** The paths that take two of the three bond directions in turn, from either kind of site. */
function zigzagShapes(family, { index }) {
  const bonds = [
    [0, 1],
    [1, -1],
    [-1, 0],
  ];
  const shapes = [];
  for (const [i, [a, b]] of bonds.entries()) {
    const [c, d] = bonds[(i + 1) % 3];
    const site = (n) => [Math.ceil(n / 2) * a - Math.floor(n / 2) * c, Math.ceil(n / 2) * b - Math.floor(n / 2) * d];
    for (const parity of [0, 1]) {
      for (let length = 1; length === 1 || index(site(parity + length - 1)) !== index(site(parity)); length++) {
        const cells = Array.from({ length }, (_, n) => site(parity + n));
        const closes = index(site(parity + length)) === index(site(parity));
        addRod(shapes, family, length, cells, [site(parity + length), site(parity - 1)], closes, { perCell: true });
      }
    }
  }
  return shapes;
}

export function rotations(base, { cells, turns = true }) {
  const shapes = new Map();
  for (let i = 0, turned = cells; i < (turns ? 12 : 1); i++) {
    const sorted = turned.toSorted((p, q) => p[0] - q[0] || p[1] - q[1]);
    shapes.set(String(sorted.map(([a, b]) => [a - sorted[0][0], b - sorted[0][1]])), turned);
    turned = turned.map(([a, b]) => (base === "square" ? [-b, a] : [-b, a + b]));
  }
  return [...shapes.values()];
}

/** Every way to lay one rod of a family, as its cells from the origin and its weight. */
function rodShapes(family, { directions, key }) {
  const shapes = [];
  for (const [a, b] of directions) {
    const slice = (n) =>
      Array.from({ length: family.thickness ?? 1 }, (_, lane) => [n * a + lane * b, n * b + lane * a]);
    const isBack = (n) => key([n * a, n * b]) === key([0, 0]);
    for (let length = 1, cells = slice(0); length === 1 || !isBack(length - 1); cells = [...cells, ...slice(length++)])
      addRod(shapes, family, length, cells, [...slice(length), ...slice(-1)], isBack(length));
  }
  return shapes;
}

/** By its first site, each object that can lie on the torus. `inner` has a bit for each bond that leaves a site within it. */
function objectsOn(model, lattice) {
  const { base, sites, points, index, directions } = lattice;
  const isHoneycomb = model.lattice === "honeycomb";
  const shapes = [
    { kind: "vacancy", cells: [[0, 0]], weight: model.vacancy ?? 1 },
    ...(model.particles ?? []).flatMap((own) =>
      rotations(base, own).map((cells) => ({ kind: own.name, cells, weight: own.weight })),
    ),
    ...(model.rods ?? []).flatMap((own) =>
      (isHoneycomb ? zigzagShapes : rodShapes)(own, lattice).map((shape) => ({ kind: own.name, ...shape })),
    ),
  ];
  const starting = sites.map(() => []);
  for (const { kind, cells, weight, perCell, beyond = [] } of shapes.filter(({ weight }) => weight > 0)) {
    const own = new Set([...cells, ...beyond].map(String));
    const inner = cells.map(([x, y]) => directions.map(([a, b]) => own.has(String([x + a, y + b]))));
    for (const [a, b] of perCell ? sites.filter((_, i) => i % 2 === 0) : points) {
      const covered = cells.map(([x, y]) => index([a + x, b + y]));
      if (new Set(covered).size < cells.length || covered.includes(undefined)) continue;
      // Rods of length 1 are the same object in each direction.
      const twin =
        cells.length === 1 &&
        !beyond.length &&
        starting[covered[0]].find(
          (own) => own.kind === kind && own.covered.length === 1 && !own.inner[0].includes(true),
        );
      if (twin) twin.weight += weight;
      else
        starting[Math.min(...covered)].push({
          kind,
          covered,
          inner,
          weight,
          mask: covered.reduce((sum, site) => sum | (1 << site), 0),
        });
    }
  }
  return starting;
}

function tilings(model, lattice) {
  const { sites, index, directions } = lattice;
  const starting = objectsOn(model, lattice);
  const bonds = sites
    .flatMap(([a, b], from) => directions.map(([x, y], way) => ({ from, way, to: index([a + x, b + y]) })))
    .filter(({ to }) => to !== undefined);
  const [kinds, inners, known] = [[], [], new Map()];
  const names = ["vacancy", ...[...(model.particles ?? []), ...(model.rods ?? [])].map(({ name }) => name)];
  const table = names.map((a) => names.map((b) => model.contacts?.[`${a} ${b}`] ?? model.contacts?.[`${b} ${a}`] ?? 1));
  const contact = (product, { from, way, to }) =>
    inners[from][way] ? product : product * table[kinds[from]][kinds[to]];
  const sum = (taken) => {
    if (taken === 2 ** sites.length - 1) return model.contacts ? bonds.reduce(contact, 1) : 1;
    // With contacts, the rest depends on what has been laid.
    if (!model.contacts && known.has(taken)) return known.get(taken);
    let total = 0;
    for (const { kind, covered, inner, weight, mask } of starting[31 - Math.clz32(~taken & (taken + 1))]) {
      if (mask & taken) continue;
      for (const [i, site] of covered.entries()) [kinds[site], inners[site]] = [names.indexOf(kind), inner[i]];
      total += weight * sum(taken | mask);
    }
    return known.set(taken, total).get(taken);
  };
  return sum(0);
}

/** The first three shells of each base. */
export const SHELLS = {
  square: [
    [
      [1, 0],
      [0, 1],
    ],
    [
      [1, 1],
      [-1, 1],
    ],
    [
      [2, 0],
      [0, 2],
    ],
  ],
  triangular: [
    [
      [1, 0],
      [0, 1],
      [-1, 1],
    ],
    [
      [1, 1],
      [-1, 2],
      [-2, 1],
    ],
    [
      [2, 0],
      [0, 2],
      [-2, 2],
    ],
  ],
};

function colourings({ states, pairs = [], clusters = [] }, { base, sites, types, points, index }) {
  const names = Object.keys(states);
  const terms = sites.map(() => []);
  const rules = [
    ...clusters,
    ...pairs.map((rule) => ({
      ...rule,
      shapes: (rule.offsets ?? SHELLS[base][rule.shell - 1]).map((step) => [[0, 0], step]),
    })),
  ];
  for (const { shapes, weights, symmetric } of rules) {
    const keyOf = (words) => (symmetric ? words.toSorted() : words).join(" ");
    const table = new Map(Object.entries(weights).map(([key, weight]) => [keyOf(key.split(" ")), weight]));
    for (const cells of shapes) {
      const wordsOf = (choice) => cells.map((_, i) => names[Math.floor(choice / names.length ** i) % names.length]);
      const values = Array.from(
        { length: names.length ** cells.length },
        (_, choice) => table.get(keyOf(wordsOf(choice))) ?? 1,
      );
      for (const [a, b] of points) {
        const own = cells.map(([x, y]) => index([a + x, b + y]));
        if (!own.includes(undefined)) terms[Math.max(...own)].push({ own, values });
      }
    }
  }
  const chosen = [];
  const sum = (site) => {
    if (site === sites.length) return 1;
    let total = 0;
    for (chosen[site] = 0; chosen[site] < names.length; chosen[site]++) {
      const given = states[names[chosen[site]]];
      let weight = typeof given === "number" ? given : (given[types[site]] ?? 0);
      for (const { own, values } of terms[site])
        weight *= values[own.reduceRight((at, each) => at * names.length + chosen[each], 0)];
      if (weight) total += weight * sum(site + 1);
    }
    return total;
  };
  return sum(0);
}

/** Weights must be numbers, and there may be 30 sites. */
export function partitionFunction(model, width, rows) {
  return (model.states ? colourings : tilings)(model, torus(model, width, rows));
}
