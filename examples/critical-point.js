import { critical } from "polyrods";

const { value, error } = (await critical()).critical;
console.log(`r_c = ${value} ± ${error}`);
