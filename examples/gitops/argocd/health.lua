-- Argo CD's health check for a CrawlJob. A crawl that runs as it should is healthy, so a sync does not wait for its end.
local status = obj.status or {}
if status.observedGeneration ~= obj.metadata.generation then
  return { status = "Progressing", message = "The operator has not seen this spec yet" }
end

local conditions = {}
for _, condition in ipairs(status.conditions or {}) do
  conditions[condition.type] = condition
end
local ready = conditions.Ready or {}

if conditions.Stalled and conditions.Stalled.status == "True" then
  return { status = "Degraded", message = ready.message }
elseif ready.status ~= "True" then
  return { status = "Progressing", message = ready.message }
elseif status.phase == "Paused" then
  return { status = "Suspended", message = ready.message }
end
return { status = "Healthy", message = ready.message }
