-- Shortens a gRPC call's timeout to what its caller is sure to wait.
--
-- gRPC may overstate a timeout on the wire by up to 4%. A server allows for that in what it is
-- told, but a retry is told only what is left, and the whole excess would lie in that remainder.

local SURE_SHARE = 0.96
local MILLISECONDS = { H = 3600000, M = 60000, S = 1000, m = 1, u = 1e-3, n = 1e-6 }
local LARGEST = 99999999 -- The header has eight digits at most.

function envoy_on_request(handle)
  local count, unit = (handle:headers():get("grpc-timeout") or ""):match("^(%d+)([HMSmun])$")
  if not count then return end
  local sure = math.floor(SURE_SHARE * tonumber(count) * MILLISECONDS[unit])
  if sure > LARGEST then
    sure, unit = math.min(LARGEST, math.floor(sure / 1000)), "S"
  else
    sure, unit = math.max(1, sure), "m" -- Envoy takes 0 for no limit.
  end
  handle:headers():replace("grpc-timeout", string.format("%d%s", sure, unit))
end
