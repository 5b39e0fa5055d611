import { test } from "uvu";
import { addReferenceTests } from "./support/references.js";

addReferenceTests(test, "cpu");

test.run();
