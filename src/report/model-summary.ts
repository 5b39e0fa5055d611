// What a model file was understood to say, in words and as a drawing.

import {
  DIRECTION_NAMES,
  type Geometry,
  inPlane,
  type Offset,
  orientations,
  placements,
  plus,
  turn,
} from "../model/lattice.js";
import { factorValues, type Model } from "../model/model.js";
import { describeParameters } from "../model/parameters.js";
import { cellsOf } from "../model/shapes.js";
import { shellOffsets } from "../model/terms.js";
import { escapeMarkup } from "./format.js";
import { nthColour } from "./piece-colours.js";
import { jointsPath, linksOf, SCALE, short, THICKNESS } from "./pieces-svg.js";

/** One line of the summary, with the shapes that go with it, as points of the base. */
interface Entry {
  text: string;
  shapes: Offset[][];
  /** Set where the shapes are not solid, and their cells are numbered. */
  isRule?: boolean;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function listed(weights: Record<string, unknown>): string {
  return Object.entries(weights)
    .map(([key, weight]) => `"${key}" ${weight}`)
    .join(", ");
}

/** The first place at which each shape fits. */
function fitted(geometry: Geometry, shapes: readonly Offset[][]): Offset[][] {
  return shapes
    .flatMap((shape) => placements(geometry, shape).slice(0, 1))
    .map((places) => places.map(geometry.pointAt));
}

function objectEntries({ file, geometry, rules }: Model): Entry[] {
  const particles = (file.particles ?? []).map((particle): Entry => {
    const all = orientations(geometry, cellsOf(particle), particle.turns ?? true);
    const shapes = all
      .filter(({ orientation }, i) => orientation !== all[i - 1]?.orientation)
      .map(({ cells }) => cells.map(geometry.pointAt));
    return {
      text: `particle "${particle.name}": ${counted(shapes[0].length, "site")}, ${counted(shapes.length, "orientation")}, weight ${particle.weight}`,
      shapes,
    };
  });
  const rods = (file.rods ?? []).map(({ name, lengths, growth, field = [], thickness = 1 }, index): Entry => {
    const kind = 1 + particles.length + index;
    const parts = rules.moves
      .flatMap((move) => move.parts)
      .filter((part) => part.kind === kind && part.rod?.behind === 0);
    // A straight rod is drawn at its longest listed length, and a zigzag as far as its first move lays it.
    const longest = Math.max(...Object.keys(lengths).map(Number), growth ? 2 : 1);
    const shapes = geometry.directions.flatMap((step, direction) => {
      const zigzags = parts
        .filter(({ orientation }) => orientation === direction)
        .map(({ cells, onward }) => [...cells, ...onward].map(geometry.pointAt));
      const cells = Array.from({ length: longest * thickness }, (_, i) =>
        plus(plus([0, 0], step, i % longest), turn("square", step), Math.floor(i / longest)),
      );
      return geometry.zigzags ? zigzags.sort((a, b) => b.length - a.length).slice(0, 1) : fitted(geometry, [cells]);
    });
    const weights = Object.entries(lengths).map(([length, weight]) => `length ${length} weighs ${weight}`);
    const more = [
      ...(growth ? [`each further step ${growth}`] : []),
      ...field.map((weight, direction) => `each site along ${DIRECTION_NAMES[direction]} ${weight} more`),
      ...(thickness > 1 ? [`thickness ${thickness}`] : []),
    ];
    return {
      text: `rods "${name}": ${[counted(shapes.length, "orientation"), ...weights, ...more].join(", ")}`,
      shapes,
    };
  });
  const contacts = file.contacts
    ? [{ text: `contacts, for each bond between two objects: ${listed(file.contacts)}`, shapes: [] }]
    : [];
  return [{ text: `an empty site weighs ${file.vacancy ?? 1}`, shapes: [] }, ...particles, ...rods, ...contacts];
}

function stateEntries({ file, geometry }: Model): Entry[] {
  const states = Object.entries(file.states ?? {}).map(([name, weight]): Entry => {
    const own =
      typeof weight === "object"
        ? Object.entries(weight)
            .map(([type, each]) => `${each} on ${type}`)
            .join(", ")
        : weight;
    return { text: `state "${name}": weight ${own}`, shapes: [] };
  });
  const rules = [...(file.pairs ?? []), ...(file.clusters ?? [])].map((rule): Entry => {
    const steps = "shapes" in rule ? undefined : (rule.offsets ?? shellOffsets(geometry.base, Number(rule.shell)));
    const shapes = ("shapes" in rule
      ? rule.shapes
      : (steps ?? []).map((step) => [[0, 0], step])) as unknown as Offset[][];
    const times = shapes.reduce((sum, shape) => sum + placements(geometry, shape).length, 0);
    const what = steps
      ? `pairs at ${steps.map((step) => `[${step.join(", ")}]`).join(" ")}`
      : `clusters of ${shapes[0].length} sites`;
    const text = `${what}, ${times} in each cell: ${listed(rule.weights)}${rule.symmetric ? ", in any order" : ""}`;
    return { text, shapes: fitted(geometry, shapes), isRule: true };
  });
  return [...states, ...rules];
}

function symmetries(model: Model): string {
  const { rules, kinds, defaults, geometry } = model;
  const mirror = rules.mirror ? "the strip's mirror" : "no mirror of the strip";
  try {
    const values = factorValues(model, defaults);
    const turned = `${model.isIsotropic(values) ? "a" : "no"} ${geometry.base === "square" ? "quarter" : "third of a"} turn`;
    const alike = model.alike(values).filter(({ length }) => length > 1);
    return [
      mirror,
      turned,
      ...alike.map((group) => `exchange of ${group.map((kind) => `"${kinds[kind]}"`).join(" and ")}`),
    ].join("; ");
  } catch {
    // The defaults may give a weight that cannot be used. The other symmetries depend on the weights.
    return mirror;
  }
}

function entriesOf(model: Model): Entry[] {
  const { file, geometry, defaults } = model;
  const { base, vectors, sites } = geometry;
  const name = typeof file.lattice === "string" ? file.lattice : `a cell of the ${base} base`;
  const words = (text: string): Entry => ({ text, shapes: [] });
  return [
    words(
      `lattice: ${name}, ${counted(sites.length, "site")} in a cell; the strip closes along [${vectors[0].join(", ")}]`,
    ),
    words(`parameters: ${describeParameters(defaults).join(", ") || "none"}`),
    ...(file.states ? stateEntries(model) : objectEntries(model)),
    words(`symmetries at these parameters: ${symmetries(model)}`),
  ];
}

export function modelSummary(model: Model): string {
  return [`${model.name}, as it was understood:`, ...entriesOf(model).map(({ text }) => `  ${text}`)].join("\n");
}

/** A shape on a patch of the lattice, with its top left corner at the origin. */
function shapePicture(
  { base, place }: Geometry,
  shape: readonly Offset[],
  colour: string,
  isRule: boolean,
): { svg: string; width: number; height: number } {
  const flipped = (point: Offset): Offset => [inPlane(base, point)[0], -inPlane(base, point)[1]];
  const [[left, right], [top, foot]] = [0, 1].map((axis) => {
    const all = shape.map((point) => flipped(point)[axis]);
    return [Math.min(...all) - 1.01, Math.max(...all) + 1.01];
  });
  const at = (point: Offset): Offset => plus(flipped(point), [left, top], -1);
  const reach = Math.ceil(2 * Math.max(right - left, foot - top));
  const patch = Array.from({ length: (2 * reach) ** 2 }, (_, i) =>
    plus(shape[0], [(i % (2 * reach)) - reach, Math.floor(i / (2 * reach)) - reach]),
  );
  const sites = patch.filter(
    (point) => place(point) && at(point).every((x, axis) => x >= 0 && x <= [right - left, foot - top][axis]),
  );
  const own = new Set(shape.map(String));
  const joints = shape.map((point) => ({
    at: at(point),
    links: isRule ? [] : linksOf(base, (step) => own.has(String(plus(point, step)))).map(flipped),
  }));
  const numbers = joints.map(
    ({ at: [x, y] }, i) =>
      `<text x="${short(x)}" y="${short(y + 0.18)}" font-size="0.5" fill="#fff" text-anchor="middle">${i + 1}</text>`,
  );
  const path = (stroke: string, width: number, d: string): string =>
    `<path stroke="${stroke}" stroke-width="${width}" d="${d}"/>`;
  const dots = path("#9aa1ab", 0.2, jointsPath(sites.map((point) => ({ at: at(point), links: [] }))));
  return {
    svg: dots + path(colour, THICKNESS, jointsPath(joints)) + (isRule ? numbers.join("") : ""),
    width: right - left,
    height: foot - top,
  };
}

/** Each line of the summary, and under it each orientation of its particle or rule. */
export function modelSvg(model: Model): string {
  const parts: string[] = [];
  let [y, width, colour] = [1, 0, 0];
  for (const { text, shapes, isRule = false } of [{ text: model.name, shapes: [] }, ...entriesOf(model)]) {
    for (const [line] of text.matchAll(/.{1,100}(?:\s|$)|.{100}/g)) {
      parts.push(`<text y="${short(y++)}">${escapeMarkup(line.trim())}</text>`);
      width = Math.max(width, 0.36 * line.length);
    }
    let [x, height] = [0, 0];
    for (const picture of shapes.map((shape) => shapePicture(model.geometry, shape, nthColour(colour), isRule))) {
      parts.push(`<g transform="translate(${short(x + 0.2)} ${short(y - 0.3)})">${picture.svg}</g>`);
      [x, height] = [x + picture.width + 1.5, Math.max(height, picture.height + 0.9)];
    }
    [y, width, colour] = [y + height, Math.max(width, x), colour + Number(shapes.length > 0)];
  }
  const [across, down] = [width + 1, y].map(short);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${short(SCALE * across)}" height="${short(SCALE * down)}" viewBox="-0.5 0 ${across} ${down}" role="img" font-family="sans-serif" font-size="0.65" stroke-linecap="round">
<title>${escapeMarkup(`${model.name}, as it was understood`)}</title>
${parts.join("\n")}
</svg>
`;
}
