import { paperViews } from "../../paper/report/views.js";
import { paper as run } from "../../paper/studies/paper.js";
import { PAPER_OPTIONS } from "../../studies/options/paper.js";
import { defineStudy } from "../study.js";

export const paper = defineStudy({
  name: "paper",
  summary: "the paper's table and figures, as HTML, SVG and CSV",
  options: PAPER_OPTIONS,
  ofModel: { run, chosen: ({ line }) => ({ ze: line.map(({ ze }) => ze) }), views: paperViews },
});
