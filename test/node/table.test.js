import { test } from "uvu";
import * as assert from "uvu/assert";
import { parsePoints as parse } from "../../src/node/table/read.ts";
import { rodLayout } from "../../src/node/table/rods.ts";

const parsePoints = (bytes) => parse(bytes, rodLayout());

const CLEAN = "width,zi,ze\n4,2.5,1\n5,0.25,1e-2\n";
const POINTS = [
  { width: 4, zi: 2.5, ze: 1 },
  { width: 5, zi: 0.25, ze: 0.01 },
];

const SAVED = {
  "semicolons and decimal commas": "width;zi;ze\n4;2,5;1\n5;0,25;1E-02\n",
  "tabs, CRLF and no last newline": "width\tzi\tze\r\n4\t2.5\t1\r\n5\t0.25\t0.01",
  "aligned columns under a # header": "# L    z_i    z_e\n  4.0  2.5    1  # first\n  5    .25    1.0D-2\n",
  "quoted fields with decimal commas": '"width","zi","ze"\n"4","2,5","1"\n"5","0,25","0,01"\n',
  "another order and case": " ZE , Width , Z_I \n1,4,2.5\n0.01,5,0.25\n",
  "a title, blank rows and a separator hint": "sep=,\nScan of width and r\n\nwidth,zi,ze\n,,\n4,2.5,1\n\n5,0.25,0.01\n",
  "extra columns, one with a line break": ',note,L,zi,ze\n0,"a, b\nc",4,2.5,1\n1,,5,0.25,0.01\n',
  "stray quotes in notes": 'L,zi,ze,note\n4,2.5,1,"open\n5,0.25,0.01,a 5" disk\n',
  "a remark that names the columns": "L zi ze\n# L zi and ze as above\n4 2.5 1\n5 0.25 0.01\n",
  "two joined files": "width,zi,ze\n4,2.5,1\n\ufeffwidth,zi,ze\n5,0.25,0.01\n",
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "big-endian UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
  "Windows-1252": Buffer.from(`Stäbchen\n${CLEAN}`, "latin1"),
};

for (const [name, content] of Object.entries(SAVED)) {
  test(`reads ${name}`, () => assert.equal(parsePoints(Buffer.from(content)), POINTS));
}

test("thousands are read where their mark cannot be a decimal one", () => {
  for (const text of ["1,250.5", "1.250,5", "1\u00a0250,5"]) {
    assert.equal(parsePoints(Buffer.from(`L;r\n3;${text}\n`)), [{ width: 3, r: 1250.5 }]);
  }
});

test("rows may mix full packing and finite activities", () => {
  assert.equal(parsePoints(Buffer.from("L,r,zi,ze\n3,0.6,NA,NA\n4,,2.5,1\n")), [{ width: 3, r: 0.6 }, POINTS[0]]);
});

const REFUSED = [
  ["width,r\n4,0.6\n5,0,6\n", /line 3: it has 3 fields.*semicolons/],
  ["width,r,\n5,0,6\n", /line 2: it has 3 fields/],
  ['width,r\n4,"1,250"\n', /line 2: .*thousands/],
  ["width;r\n4;1.250\n5;0,6\n", /line 3: .*thousands/],
  ["width;r\n4;1.250\n", /line 2: .*thousands/],
  ["width,r\n4,1\n#N/A,0.6\n", /line 3: width is "#N\/A"/],
  ["note width r\na b 4 0.6\n", /line 2: it has 4 fields/],
  ["width,r\n4,0.6\n5,-1\n", /line 3: r must be a number from 0/],
  ["width,r\n4,NaN\n", /line 2: r is "NaN"/],
  ["width,r\n4.5,1\n", /line 2: a width must be a whole number/],
  ["width,r\n40,1\n", /line 2: width 40 cannot fit/],
  ["width,zi,ze\n4,1\n", /line 2: ze is missing/],
  ["L,r,zi,ze\n4,1,1,1\n", /line 2: it gives r, and zi or ze too/],
  ["width,L,r\n4,5,1\n", /line 1: two columns give width/],
  ['width,r,note\n4,"1,open\n', /line 2: a quote is not closed/],
  ["4,0.6\n", /no header/],
  ["width,r\n", /no points/],
  ["PK\x03\x04\0\0\x14binary spreadsheet", /not a text table/],
];

for (const [content, pattern] of REFUSED) {
  test(`refuses ${JSON.stringify(content)}`, () => assert.throws(() => parsePoints(Buffer.from(content)), pattern));
}

test.run();
