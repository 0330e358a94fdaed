import { expect, test } from "vitest";
import { layOver } from "../../crds/based-on.ts";
import { planJob } from "../../crds/crawl-plan.ts";
import { resolveProfile } from "../../crds/crawl-profile.ts";
import { IDENTITY } from "../../test/support/test-web.ts";
import { Subject } from "../scope/subject.ts";
import { rulebookSetup } from "./rulebook-setup.ts";
import { Rulebook } from "./rulebook.ts";

const reject = (part) => ({ decision: "Reject", uriMatches: `.*/${part}` });
const acceptAll = { scope: { rules: [{ decision: "Accept", always: true }] } };
const plan = (spec, profile) =>
  planJob({ metadata: { name: "j" }, spec: { seeds: ["a.test/"], ...spec } }, { identity: IDENTITY, ...profile });
const load = (planned) => Rulebook.load(rulebookSetup(planned, 1));
const verdicts = (rules, ...names) => names.map((name) => rules.inScope({ url: `http://${name}`, hops: "L" }));

test("moreRules add up over profiles, basedOn and the job, and keep their names", async () => {
  const profiles = {
    top: { spec: { settings: { scope: { rules: [reject("r")], moreRules: [reject("0")] } } } },
    own: { spec: { basedOn: "top", settings: { scope: { moreRules: [reject("1")] } } } },
  };
  const [base, job] = ["2", "3"].map((part) => ({ settings: { scope: { moreRules: [reject(part)] } } }));
  const planned = await plan(
    layOver(base, { ...job, seeds: ["a.test/"] }),
    resolveProfile("own", (name) => profiles[name]),
  );
  expect(planned.warnings).toEqual([]);
  const names = verdicts(await load(planned.plan), ...[..."r0123x"].map((part) => `a.test/${part}`)).map(
    ({ name }) => name,
  );
  expect(names).toEqual([
    "scope.rules[0]",
    ...[0, 1, 2, 3].map((index) => `scope.moreRules[${index}]`),
    "scope.preset",
  ]);
});

test("they win over overrides and refinements, also for a pod that knows only rules", async () => {
  const refinements = [{ when: { onHosts: { list: ["c.test"] } }, settings: acceptAll }];
  const overrides = [
    { domain: "b.test", settings: acceptAll },
    { domain: "c.test", refinements },
  ];
  const scope = { ...acceptAll.scope, moreRules: [reject("x")] };
  const { plan: folded } = await plan({ settings: { scope, overrides, refinements } });
  expect(JSON.stringify(folded.settings)).not.toContain("moreRules");
  const urls = ["a.test/x", "b.test/x", "c.test/x"];
  expect(verdicts(await load(folded), ...urls, "b.test/y")).toEqual([
    ...urls.map(() => ({ accept: false, name: "scope.moreRules[0]" })),
    { accept: true, name: "overrides[0].settings.scope.rules[0]" },
  ]);
  const onOldPod = verdicts(await load({ ...folded, moreRules: undefined }), ...urls);
  expect(onOldPod.map(({ accept }) => accept)).toEqual([false, false, false]);
});

test("what they reject is rechecked though nothing else is, and what they accept widens the scope", async () => {
  const moreRules = [reject("x"), { decision: "Accept", onHosts: { list: ["b.test"] } }];
  const rules = await load((await plan({ settings: { scope: { recheck: false, moreRules } } })).plan);
  const rechecks = (url) => rules.settingsFor(new Subject({ url, hops: "L" })).scope.recheck;
  expect(["http://a.test/x", "http://a.test/y"].map(rechecks)).toEqual([true, false]);
  expect([rules.scopesByUrlAlone, verdicts(rules, "b.test/")[0].accept]).toEqual([false, true]);
});

test.each([
  [[reject("b")], [expect.stringMatching(/replaces 1 rule of the profile.*scope\.moreRules/)]],
  [[reject("a"), reject("b")], []],
  [[], []],
])("a job's rules are warned of only if they lose the profile's unawares: %j", async (rules, expected) => {
  expect((await plan({ settings: { scope: { rules } } }, { scope: { rules: [reject("a")] } })).warnings).toEqual(
    expected,
  );
});

test("a plan never has more rules in a list than a pod takes", async () => {
  const scope = { rules: Array(1000).fill(reject("a")), moreRules: [reject("b")] };
  await expect(plan({ settings: { scope } })).rejects.toThrow("more than 1000");
});
