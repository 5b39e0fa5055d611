import { test } from "uvu";
import { addReferenceTests } from "../support/model-reference.js";

addReferenceTests(test, "gpu");

test.run();
