import { test } from "uvu";
import { addReferenceTests } from "../support/model-reference.js";

addReferenceTests(test, "cpu");

test.run();
