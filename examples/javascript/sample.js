#!/usr/bin/env node
import { readFile } from "node:fs/promises"
export * as tides from "./tides.js"

// Neither require("this") nor the next line loads anything.
const loader = /require\("(.+)"\)/g

export class Harbour {
  static #known = new Map()
  berths = []

  static async open(name, { locale = "en" } = {}) {
    const words = await import(`./words/${locale}.js`)
    return Harbour.#known.get(name)?.berths ?? words.none
  }
}

const depth = (metres, draught) => (metres - draught) / 2 / require("./units.cjs").fathom
console.log(depth(12, 3), loader.test(await readFile("log.txt", "utf8")))
