import type { Command } from "commander";

export function addGaps(program: Command): void {
  void program;
}
