import { outbox } from "../actions";
import { counted, sentence } from "../parts/wording";
import { listedPlan, notice, outage } from "../state";

export function Notices() {
  const away = outage.value || outbox.outage.value;
  const unwritten = listedPlan.value?.unwritten;
  return (
    <div id="notices" role="alert">
      {away && (
        <p class="notice">
          <span>
            {sentence(away)} What you do is kept in this browser, and is sent when it is back.
          </span>
          {outbox.outage.value && (
            <button type="button" onClick={() => outbox.discard()}>
              Discard {counted(outbox.waiting.value, "change")}
            </button>
          )}
        </p>
      )}
      {unwritten && (
        <p class="notice error">
          The plan is kept, but its file cannot be written. {sentence(unwritten)}
        </p>
      )}
      {notice.value && (
        <p class={notice.value.isError ? "notice error" : "notice"}>
          <span>{sentence(notice.value.text)}</span>
          <button
            type="button"
            onClick={() => {
              notice.value = undefined;
            }}
          >
            Dismiss
          </button>
        </p>
      )}
    </div>
  );
}
