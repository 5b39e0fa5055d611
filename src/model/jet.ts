// Numbers that carry their first two derivatives through arithmetic.
export type Jet = readonly [value: number, first: number, second: number];

function isConstant([, first, second]: Jet): boolean {
  return first === 0 && second === 0;
}

/** The chain rule, from f, f′ and f″ at the argument. A constant stays one even where f′ is infinite. */
function composed(x: Jet, f: number, slope: number, bend: number): Jet {
  return isConstant(x) ? [f, 0, 0] : [f, slope * x[1], slope * x[2] + bend * x[1] ** 2];
}

export function sum(a: Jet, b: Jet): Jet {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function negated([value, first, second]: Jet): Jet {
  return [-value, -first, -second];
}

export function product(a: Jet, b: Jet): Jet {
  return [a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + 2 * a[1] * b[1] + a[0] * b[2]];
}

export function ratio(a: Jet, b: Jet): Jet {
  const value = a[0] / b[0];
  const first = (a[1] - value * b[1]) / b[0];
  return [value, first, (a[2] - 2 * first * b[1] - value * b[2]) / b[0]];
}

function exp(x: Jet): Jet {
  const value = Math.exp(x[0]);
  return composed(x, value, value, value);
}

function log(x: Jet): Jet {
  const first = x[1] / x[0];
  return isConstant(x) ? [Math.log(x[0]), 0, 0] : [Math.log(x[0]), first, x[2] / x[0] - first ** 2];
}

function sqrt(x: Jet): Jet {
  const root = Math.sqrt(x[0]);
  return composed(x, root, 0.5 / root, -0.25 / (root * x[0]));
}

export function power(a: Jet, b: Jet): Jet {
  const [[x], [n]] = [a, b];
  const value = x ** n;
  if (isConstant(b)) return composed(a, value, n && n * x ** (n - 1), n && n - 1 && n * (n - 1) * x ** (n - 2));
  return x === 0 && isConstant(a) ? [value, 0, 0] : composed(product(b, log(a)), value, value, value);
}

/** From f and f′, where f″ is `bend` of the argument, f and f′. */
function smooth(
  f: (x: number) => number,
  slope: (x: number) => number,
  bend: (x: number, y: number, slope: number) => number,
): (x: Jet) => Jet {
  return (x) => composed(x, f(x[0]), slope(x[0]), bend(x[0], f(x[0]), slope(x[0])));
}

export const FUNCTIONS: ReadonlyMap<string, (x: Jet) => Jet> = new Map(
  Object.entries({
    exp,
    log,
    sqrt,
    abs: smooth(
      Math.abs,
      (x) => x / Math.abs(x),
      () => 0,
    ),
    sin: smooth(Math.sin, Math.cos, (_, y) => -y),
    cos: smooth(
      Math.cos,
      (x) => -Math.sin(x),
      (_, y) => -y,
    ),
    tan: smooth(
      Math.tan,
      (x) => Math.cos(x) ** -2,
      (_, y, slope) => 2 * y * slope,
    ),
    asin: smooth(
      Math.asin,
      (x) => (1 - x * x) ** -0.5,
      (x, _, slope) => x * slope ** 3,
    ),
    acos: smooth(
      Math.acos,
      (x) => -((1 - x * x) ** -0.5),
      (x, _, slope) => x * slope ** 3,
    ),
    atan: smooth(
      Math.atan,
      (x) => 1 / (1 + x * x),
      (x, _, slope) => -2 * x * slope ** 2,
    ),
    sinh: smooth(Math.sinh, Math.cosh, (_, y) => y),
    cosh: smooth(Math.cosh, Math.sinh, (_, y) => y),
    tanh: smooth(
      Math.tanh,
      (x) => Math.cosh(x) ** -2,
      (_, y, slope) => -2 * y * slope,
    ),
    coth: smooth(
      (x) => 1 / Math.tanh(x),
      (x) => -(Math.sinh(x) ** -2),
      (_, y, slope) => -2 * y * slope,
    ),
    asinh: smooth(
      Math.asinh,
      (x) => (1 + x * x) ** -0.5,
      (x, _, slope) => -x * slope ** 3,
    ),
    acosh: smooth(
      Math.acosh,
      (x) => (x * x - 1) ** -0.5,
      (x, _, slope) => -x * slope ** 3,
    ),
    atanh: smooth(
      Math.atanh,
      (x) => 1 / (1 - x * x),
      (x, _, slope) => 2 * x * slope ** 2,
    ),
  }),
);
