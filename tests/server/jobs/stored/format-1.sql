BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('8e4392b1-8f4d-4a68-b592-4dfabf72a423','format-1',1797713542000,1797713542000,'bucketwheel');
CREATE TABLE bucketwheel_format (
	version INTEGER NOT NULL
);
INSERT INTO "bucketwheel_format" VALUES(1);
CREATE TABLE bucketwheel_jobs (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id TEXT NOT NULL, 
	"key" TEXT, 
	name TEXT NOT NULL, 
	state INTEGER NOT NULL, 
	ticket INTEGER NOT NULL, 
	revision BIGINT NOT NULL, 
	attempts INTEGER NOT NULL, 
	crashes INTEGER NOT NULL, 
	refusals INTEGER NOT NULL, 
	searched_seconds DOUBLE NOT NULL, 
	summary BLOB NOT NULL, 
	failure BLOB, 
	submitted_at DOUBLE NOT NULL, 
	renewed_at DOUBLE, 
	ended_at DOUBLE, 
	UNIQUE (id), 
	UNIQUE ("key")
);
INSERT INTO "bucketwheel_jobs" VALUES(1,'007fe5f1b06a76d4','done','',3,1,3,1,0,0,0.0924316660000386,X'080219CCCCCCCCCCCC3C40213433333333332B4029388EE3388EE3E03F32056163746F723A013140046001',NULL,1.79771354215400218966e+09,1.79771354346399307253e+09,1.79771354346399307253e+09);
INSERT INTO "bucketwheel_jobs" VALUES(2,'766180734335ff62','stopped','',4,1,3,1,0,0,1.27222849999952813959e-02,X'080219CCCCCCCCCCCC3C40213433333333332B4029388EE3388EE3E03F32056163746F723A0131',NULL,1.79771354356401252749e+09,1.7977135438009858131e+09,1.79771354381200981135e+09);
INSERT INTO "bucketwheel_jobs" VALUES(3,'17007b7a63afead6','failed','',5,1,2,1,0,0,1.13487160000431686057e-02,X'0804210000000000000000',X'080D12637468657265206973206E6F20636865636B6564207363686564756C653A206163746F72206661696C65643A205A65726F4469766973696F6E4572726F723A206469766973696F6E206279207A65726F20286163746F722E70792C206C696E6520363129',1.79771354382098174102e+09,1.79771354444399166102e+09,1.79771354444399166102e+09);
INSERT INTO "bucketwheel_jobs" VALUES(4,'3d351d8b1ab3ec70','running','',2,1,2,1,0,0,1.63364282899999579967e+00,X'080219CCCCCCCCCCCC3E40213433333333332B4029037BC7D4C0DEE13F32056163746F723A0131',NULL,1.79771354446599936484e+09,1.79771354627801918982e+09,NULL);
INSERT INTO "bucketwheel_jobs" VALUES(5,'f56964d1885441a7','queued','',1,1,0,0,0,0,0.0,X'0804210000000000000000',NULL,1.79771354448398351663e+09,NULL,NULL);
CREATE TABLE bucketwheel_requests (
	job TEXT NOT NULL, 
	message BLOB, 
	PRIMARY KEY (job), 
	FOREIGN KEY(job) REFERENCES bucketwheel_jobs (id) ON DELETE CASCADE
);
INSERT INTO "bucketwheel_requests" VALUES('007fe5f1b06a76d4',X'0A7A1100000000000028401900000000000014402A180A01311100000000000000401A01412100000000000000002A180A01321100000000000024401A01412100000000000000402A180A01331100000000000024401A01422100000000000000002A180A01341100000000000000401A014221000000000000244012056163746F721A0308C8013A110A056163746F7212087363686564756C65');
INSERT INTO "bucketwheel_requests" VALUES('766180734335ff62',X'0A7A1100000000000028401900000000000014402A180A01311100000000000000401A01412100000000000000002A180A01321100000000000024401A01412100000000000000402A180A01331100000000000024401A01422100000000000000002A180A01341100000000000000401A014221000000000000244012056163746F721A0308C8013A1C0A056163746F7212137363686564756C652C61776169742D73746F70');
INSERT INTO "bucketwheel_requests" VALUES('17007b7a63afead6',X'0A7A1100000000000028401900000000000014402A180A01311100000000000000401A01412100000000000000002A180A01321100000000000024401A01412100000000000000402A180A01331100000000000024401A01422100000000000000002A180A01341100000000000000401A014221000000000000244012056163746F721A0308C8013A0E0A056163746F7212057261697365');
INSERT INTO "bucketwheel_requests" VALUES('3d351d8b1ab3ec70',X'0A7A1100000000000028401900000000000014402A180A01311100000000000000401A01412100000000000000002A180A01321100000000000024401A01412100000000000000402A180A01331100000000000024401A01422100000000000000002A180A01341100000000000000401A014221000000000000244012056163746F721A0208033A1E0A056163746F7212157363686564756C653A322C61776169742D73746F70');
INSERT INTO "bucketwheel_requests" VALUES('f56964d1885441a7',X'0A7A1100000000000028401900000000000014402A180A01311100000000000000401A01412100000000000000002A180A01321100000000000024401A01412100000000000000402A180A01331100000000000024401A01422100000000000000002A180A01341100000000000000401A014221000000000000244012056163746F721A0308C8013A110A056163746F7212087363686564756C65');
CREATE TABLE bucketwheel_schedules (
	job TEXT NOT NULL, 
	message BLOB, 
	PRIMARY KEY (job), 
	FOREIGN KEY(job) REFERENCES bucketwheel_jobs (id) ON DELETE CASCADE
);
INSERT INTO "bucketwheel_schedules" VALUES('007fe5f1b06a76d4',X'09CCCCCCCCCCCC3C4012060A0131120141120F0A013212014119000000000000004012060A0133120142120F0A01341201421900000000000024401AC7010A02523012151100000000000000402100000000000000402A013112270900000000000000401100000000000028401900000000000000402100000000000028402A0132121B09000000000000284011CDCCCCCCCCCC2C40190000000000002840121E09CDCCCCCCCCCC2C401166666666666638402100000000000024402A01331227096666666666663840116666666666663A401900000000000024402100000000000028402A0134121B096666666666663A4011CCCCCCCCCCCC3C401900000000000028401A040A025231');
INSERT INTO "bucketwheel_schedules" VALUES('766180734335ff62',X'09CCCCCCCCCCCC3C4012060A0131120141120F0A013212014119000000000000004012060A0133120142120F0A01341201421900000000000024401AC7010A02523012151100000000000000402100000000000000402A013112270900000000000000401100000000000028401900000000000000402100000000000028402A0132121B09000000000000284011CDCCCCCCCCCC2C40190000000000002840121E09CDCCCCCCCCCC2C401166666666666638402100000000000024402A01331227096666666666663840116666666666663A401900000000000024402100000000000028402A0134121B096666666666663A4011CCCCCCCCCCCC3C401900000000000028401A040A025231');
INSERT INTO "bucketwheel_schedules" VALUES('17007b7a63afead6',NULL);
INSERT INTO "bucketwheel_schedules" VALUES('3d351d8b1ab3ec70',X'09CCCCCCCCCCCC3E4012060A0131120141120F0A013212014119000000000000004012060A0133120142120F0A01341201421900000000000024401ADB010A0252301209110000000000000040121E0900000000000000401100000000000010402100000000000000402A01311227090000000000001040110000000000002C401900000000000000402100000000000028402A0132121B090000000000002C40116666666666663040190000000000002840121E096666666666663040116666666666663A402100000000000024402A01331227096666666666663A40116666666666663C401900000000000024402100000000000028402A0134121B096666666666663C4011CCCCCCCCCCCC3E401900000000000028401A040A025231');
INSERT INTO "bucketwheel_schedules" VALUES('f56964d1885441a7',NULL);
CREATE TABLE dbos_migrations (version INTEGER NOT NULL PRIMARY KEY);
INSERT INTO "dbos_migrations" VALUES(142);
CREATE TABLE "durable_object_state" (
    "application_name" TEXT NOT NULL,
    "object_name" TEXT NOT NULL,
    "object_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "serialization" TEXT,
    "updated_at" INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY ("application_name", "object_name", "object_id", "key")
);
CREATE TABLE "external_objects" (
    "object_key" TEXT NOT NULL,
    "store_id" TEXT NOT NULL,
    "workflow_uuid" TEXT NOT NULL,
    "created_at" INTEGER NOT NULL,
    PRIMARY KEY ("store_id", "object_key")
);
CREATE TABLE notifications (
    message_uuid TEXT NOT NULL DEFAULT (hex(randomblob(16))) PRIMARY KEY,
    destination_uuid TEXT NOT NULL,
    topic TEXT,
    message TEXT NOT NULL,
    created_at_epoch_ms INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000), "serialization" TEXT DEFAULT NULL, "consumed" BOOLEAN NOT NULL DEFAULT FALSE, consumed_by_function_id INTEGER,
    FOREIGN KEY (destination_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE "operation_outputs" (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    function_name TEXT NOT NULL DEFAULT '',
    output TEXT,
    error TEXT,
    child_workflow_id TEXT,
    started_at_epoch_ms INTEGER,
    completed_at_epoch_ms INTEGER,
    serialization TEXT,
    application_name TEXT DEFAULT NULL,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY (workflow_uuid, function_id)
);
CREATE TABLE queues (
    queue_id TEXT PRIMARY KEY DEFAULT (hex(randomblob(16))),
    name TEXT NOT NULL UNIQUE,
    concurrency INTEGER,
    worker_concurrency INTEGER,
    rate_limit_max INTEGER,
    rate_limit_period_sec REAL,
    priority_enabled BOOLEAN NOT NULL DEFAULT FALSE,
    partition_queue BOOLEAN NOT NULL DEFAULT FALSE,
    polling_interval_sec REAL NOT NULL DEFAULT 1.0,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL, "partition_concurrency" INTEGER DEFAULT NULL, "partition_worker_concurrency" INTEGER DEFAULT NULL, "partition_rate_limit_max" INTEGER DEFAULT NULL, "partition_rate_limit_period_sec" REAL DEFAULT NULL);
INSERT INTO "queues" VALUES('2E3B4D3BAFF0C1C56840F33C1995537E','new',NULL,1,NULL,NULL,1,0,0.2,1797713542000,1797713542065,'bucketwheel',NULL,NULL,NULL,NULL);
INSERT INTO "queues" VALUES('A2B5F5214DD62623DD85C179983CBFCA','resumed',NULL,1,NULL,NULL,1,0,0.5,1797713542000,1797713542103,'bucketwheel',NULL,NULL,NULL,NULL);
INSERT INTO "queues" VALUES('EBD905309546F67E307654255246C2D9','suspect',NULL,1,NULL,NULL,1,0,0.5,1797713542000,1797713542119,'bucketwheel',NULL,NULL,NULL,NULL);
CREATE TABLE streams (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    "offset" INTEGER NOT NULL, function_id INTEGER NOT NULL DEFAULT 0, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key, "offset"),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events_history (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, function_id, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_input (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    inputs TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_input" VALUES('3d351d8b1ab3ec70/1','{"namedArgs":{},"positionalArgs":["3d351d8b1ab3ec70",1]}',1797713544000);
INSERT INTO "workflow_input" VALUES('f56964d1885441a7/1','{"namedArgs":{},"positionalArgs":["f56964d1885441a7",1]}',1797713544000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
CREATE TABLE workflow_schedules (
    schedule_id TEXT PRIMARY KEY,
    schedule_name TEXT NOT NULL UNIQUE,
    workflow_name TEXT NOT NULL,
    workflow_class_name TEXT,
    schedule TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'ACTIVE',
    context TEXT NOT NULL
, "last_fired_at" TEXT DEFAULT NULL, "automatic_backfill" BOOLEAN NOT NULL DEFAULT FALSE, "cron_timezone" TEXT DEFAULT NULL, "queue_name" TEXT DEFAULT NULL, "application_name" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL, "queue_partition_key" TEXT DEFAULT NULL);
CREATE TABLE workflow_status (
    workflow_uuid TEXT PRIMARY KEY,
    status TEXT,
    name TEXT,
    authenticated_user TEXT,
    assumed_role TEXT,
    authenticated_roles TEXT,
    request TEXT,
    output TEXT,
    error TEXT,
    executor_id TEXT,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    application_version TEXT,
    application_id TEXT,
    class_name TEXT DEFAULT NULL,
    config_name TEXT DEFAULT NULL,
    recovery_attempts INTEGER DEFAULT 0,
    queue_name TEXT,
    workflow_timeout_ms INTEGER,
    workflow_deadline_epoch_ms INTEGER,
    inputs TEXT,
    started_at_epoch_ms INTEGER,
    deduplication_id TEXT,
    priority INTEGER NOT NULL DEFAULT 0
, queue_partition_key TEXT, forked_from TEXT, "owner_xid" TEXT DEFAULT NULL, "parent_workflow_id" TEXT DEFAULT NULL, "serialization" TEXT DEFAULT NULL, "delay_until_epoch_ms" BIGINT DEFAULT NULL, "was_forked_from" BOOLEAN NOT NULL DEFAULT FALSE, "rate_limited" BOOLEAN NOT NULL DEFAULT FALSE, "completed_at" BIGINT, "attributes" TEXT, "schedule_name" TEXT, "debounce_deadline_epoch_ms" BIGINT DEFAULT NULL, "is_debounced" BOOLEAN NOT NULL DEFAULT FALSE, "application_name" TEXT DEFAULT NULL, "creator_xid" TEXT DEFAULT NULL, "suspend_key" TEXT DEFAULT NULL, "archive_pending" BOOLEAN DEFAULT NULL, "result_waiter_ids" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL);
INSERT INTO "workflow_status" VALUES('3d351d8b1ab3ec70/1','PENDING','attempt',NULL,NULL,NULL,NULL,NULL,NULL,'c89f54da1d4a386d',1797713544000,1797713544000,'format-1',NULL,NULL,NULL,1,'new',NULL,NULL,NULL,1797713544000,NULL,0,NULL,NULL,'b6873bc0-d557-4d36-afb1-eea4a4e5fdd8',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'bucketwheel','fa5abb60-47c0-4a7f-9555-ec64c4dfa4f4',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('f56964d1885441a7/1','ENQUEUED','attempt',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797713544000,1797713544000,'format-1',NULL,NULL,NULL,0,'new',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'bucketwheel','01df25a5-badd-4f5a-b7f8-efa931e9ab4d',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX ix_bucketwheel_jobs_state ON bucketwheel_jobs (state);
CREATE INDEX ix_bucketwheel_jobs_ended_at ON bucketwheel_jobs (ended_at);
CREATE INDEX workflow_status_created_at_index ON workflow_status (created_at);
CREATE INDEX idx_workflow_topic ON notifications (destination_uuid, topic);
CREATE INDEX "idx_workflow_status_delayed" ON "workflow_status" ("delay_until_epoch_ms") WHERE status = 'DELAYED';
CREATE INDEX "idx_workflow_status_forked_from" ON "workflow_status" ("forked_from") WHERE "forked_from" IS NOT NULL;
CREATE INDEX "idx_workflow_status_parent_workflow_id" ON "workflow_status" ("parent_workflow_id") WHERE "parent_workflow_id" IS NOT NULL;
CREATE UNIQUE INDEX "uq_workflow_status_dedup_id" ON "workflow_status" ("queue_name", "deduplication_id") WHERE "deduplication_id" IS NOT NULL;
CREATE INDEX "idx_workflow_status_pending" ON "workflow_status" ("created_at") WHERE "status" = 'PENDING';
CREATE INDEX "idx_workflow_status_failed" ON "workflow_status" ("status", "created_at") WHERE "status" IN ('ERROR', 'CANCELLED', 'MAX_RECOVERY_ATTEMPTS_EXCEEDED');
CREATE INDEX "idx_workflow_status_rate_limited" ON "workflow_status" ("queue_name", "started_at_epoch_ms") WHERE "rate_limited" = TRUE;
CREATE INDEX "idx_workflow_status_completed_at" ON "workflow_status" ("completed_at") WHERE "completed_at" IS NOT NULL;
CREATE INDEX "idx_workflow_status_started_at" ON "workflow_status" ("started_at_epoch_ms") WHERE "started_at_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_workflow_status_schedule_name" ON "workflow_status" ("schedule_name") WHERE "schedule_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_owner_version"
    ON application_versions ("application_name", "version_name")
    WHERE "application_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_unclaimed_version"
    ON application_versions ("version_name")
    WHERE "application_name" IS NULL;
CREATE INDEX idx_workflow_input_retention
    ON workflow_input (retention_timestamp);
CREATE INDEX idx_workflow_output_retention
    ON workflow_output (retention_timestamp);
CREATE INDEX idx_operation_outputs_retention
    ON operation_outputs (retention_timestamp);
CREATE INDEX "idx_workflow_status_in_flight_v2" ON "workflow_status" ("queue_name", "status", "priority", "created_at", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING');
CREATE INDEX "idx_workflow_status_partition_dequeue_v3" ON "workflow_status" ("queue_name", "status", "queue_partition_key", "priority", "created_at", "workflow_uuid", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING') AND "queue_partition_key" IS NOT NULL;
CREATE INDEX "idx_operation_outputs_completed_at_function_name_v2" ON "operation_outputs" ("completed_at_epoch_ms", "function_name", "application_name");
CREATE INDEX "idx_application_versions_timestamp" ON "application_versions" ("version_timestamp" DESC);
CREATE INDEX "idx_application_versions_owner_timestamp" ON "application_versions" ("application_name", "version_timestamp" DESC);
CREATE INDEX "idx_workflow_status_suspended" ON "workflow_status" ("delay_until_epoch_ms") WHERE "status" = 'SUSPENDED';
CREATE INDEX "idx_workflow_status_deadline_v2" ON "workflow_status" ("workflow_deadline_epoch_ms") WHERE "status" IN ('ENQUEUED', 'PENDING', 'DELAYED', 'SUSPENDED') AND "workflow_deadline_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_external_objects_store_created_at" ON "external_objects" ("store_id", "created_at");
CREATE INDEX "idx_workflow_status_archive_pending" ON "workflow_status" ("application_name", "completed_at", "workflow_uuid") WHERE "archive_pending" IS TRUE;
CREATE INDEX "idx_workflow_status_object" ON "workflow_status" ("object_name", "created_at", "application_name") WHERE "object_name" IS NOT NULL;
CREATE INDEX "idx_workflow_status_object_id" ON "workflow_status" ("object_id", "created_at", "application_name") WHERE "object_id" IS NOT NULL;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('bucketwheel_jobs',5);
COMMIT;
