import { type Command, InvalidArgumentError, Option } from "commander";

export const JOB = "a CrawlJob's name, or a crawl's folder";

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ""}.`,
    );
  };
}

export function repeated(value: string, values: string[] = []): string[] {
  return [...values, value];
}

export function withClusterFlags(command: Command): Command {
  return command
    .option("-n, --namespace <name>", "the namespace (default: the context's)")
    .option("--context <name>", "the kubeconfig context to use");
}

export function outputFlag(): Option {
  return new Option("-o, --output <format>", "the form of the answer").choices(["text", "json"]);
}

export function onJob(parent: Command, name: string, description: string): Command {
  return withClusterFlags(parent.command(name).description(description)).addOption(outputFlag());
}
