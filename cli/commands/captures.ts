import type { Command } from "commander";

export function addCaptures(program: Command): void {
  void program;
}
