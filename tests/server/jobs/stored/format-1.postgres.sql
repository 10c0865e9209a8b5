SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA bucketwheel_queue;
CREATE FUNCTION bucketwheel_queue.enqueue_workflow(workflow_name text, queue_name text, positional_args json[] DEFAULT ARRAY[]::json[], named_args json DEFAULT '{}'::json, class_name text DEFAULT NULL::text, config_name text DEFAULT NULL::text, workflow_id text DEFAULT NULL::text, app_version text DEFAULT NULL::text, timeout_ms bigint DEFAULT NULL::bigint, deadline_epoch_ms bigint DEFAULT NULL::bigint, deduplication_id text DEFAULT NULL::text, priority integer DEFAULT NULL::integer, queue_partition_key text DEFAULT NULL::text, authenticated_user text DEFAULT NULL::text, authenticated_roles text DEFAULT NULL::text, delay_until_epoch_ms bigint DEFAULT NULL::bigint, application_name text DEFAULT NULL::text, object_name text DEFAULT NULL::text, object_id text DEFAULT NULL::text) RETURNS text
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    v_workflow_id TEXT;
    v_serialized_inputs TEXT;
    v_owner_xid TEXT;
    v_recovery_attempts INT4 := 0;
    v_priority INT4;
    v_status TEXT;
BEGIN
    -- Validate required parameters
    IF workflow_name IS NULL OR workflow_name = '' THEN
        RAISE EXCEPTION 'Workflow name cannot be null or empty';
    END IF;
    IF queue_name IS NULL OR queue_name = '' THEN
        RAISE EXCEPTION 'Queue name cannot be null or empty';
    END IF;
    IF named_args IS NOT NULL AND jsonb_typeof(named_args::jsonb) != 'object' THEN
        RAISE EXCEPTION 'Named args must be a JSON object';
    END IF;
    IF workflow_id IS NOT NULL AND workflow_id = '' THEN
        RAISE EXCEPTION 'Workflow ID cannot be an empty string if provided.';
    END IF;
    IF delay_until_epoch_ms IS NOT NULL AND delay_until_epoch_ms < 0 THEN
        RAISE EXCEPTION 'delay_until_epoch_ms must be >= 0';
    END IF;
    IF (object_name IS NULL) != (object_id IS NULL) THEN
        RAISE EXCEPTION 'object_name and object_id must be given together';
    END IF;
    IF object_name = '' OR object_id = '' THEN
        RAISE EXCEPTION 'object_name and object_id cannot be empty strings';
    END IF;
    IF object_name IS NOT NULL AND (class_name IS NOT NULL OR config_name IS NOT NULL) THEN
        RAISE EXCEPTION 'object_name and object_id cannot be combined with class_name or config_name';
    END IF;
    v_workflow_id := COALESCE(workflow_id, gen_random_uuid()::TEXT);
    v_owner_xid := gen_random_uuid()::TEXT;
    v_priority := COALESCE(priority, 0);
    v_serialized_inputs := json_build_object(
        'positionalArgs', positional_args,
        'namedArgs', named_args
    )::TEXT;
    v_status := CASE WHEN delay_until_epoch_ms IS NULL THEN 'ENQUEUED' ELSE 'DELAYED' END;
    INSERT INTO "bucketwheel_queue".workflow_status (
        workflow_uuid, status,
        name, class_name, config_name,
        queue_name, deduplication_id, priority, queue_partition_key,
        application_version,
        recovery_attempts,
        workflow_timeout_ms, workflow_deadline_epoch_ms,
        parent_workflow_id, owner_xid, serialization,
        authenticated_user, authenticated_roles,
        delay_until_epoch_ms, application_name,
        object_name, object_id
    ) VALUES (
        v_workflow_id, v_status,
        workflow_name, class_name, config_name,
        queue_name, deduplication_id, v_priority, queue_partition_key,
        app_version,
        v_recovery_attempts,
        timeout_ms, deadline_epoch_ms,
        NULL, v_owner_xid, 'portable_json',
        authenticated_user, authenticated_roles,
        delay_until_epoch_ms, application_name,
        object_name, object_id
    )
    ON CONFLICT (workflow_uuid)
    DO UPDATE SET
        updated_at = EXCLUDED.updated_at;
    INSERT INTO "bucketwheel_queue".workflow_input (
        workflow_uuid, inputs
    ) VALUES (
        v_workflow_id, v_serialized_inputs
    )
    ON CONFLICT (workflow_uuid) DO NOTHING;
    RETURN v_workflow_id;
EXCEPTION
    WHEN unique_violation THEN
        RAISE EXCEPTION 'DBOS queue duplicated'
            USING DETAIL = format('Workflow %s with queue %s and deduplication ID %s already exists', v_workflow_id, queue_name, deduplication_id),
                ERRCODE = 'unique_violation';
END;
$$;
CREATE FUNCTION bucketwheel_queue.send_message(destination_id text, message json, topic text DEFAULT NULL::text, message_id text DEFAULT NULL::text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    v_topic TEXT := COALESCE(topic, '__null__topic__');
    v_message_id TEXT := COALESCE(message_id, gen_random_uuid()::TEXT);
BEGIN
    INSERT INTO "bucketwheel_queue".notifications (
        destination_uuid, topic, message, message_uuid, serialization
    ) VALUES (
        destination_id, v_topic, message, v_message_id, 'portable_json'
    )
    ON CONFLICT (message_uuid) DO NOTHING;
    UPDATE "bucketwheel_queue".workflow_status
    -- Status is tested in SET, not WHERE, so the planner cannot scan idx_workflow_status_suspended.
    SET delay_until_epoch_ms = CASE WHEN status = 'SUSPENDED' THEN 0 ELSE delay_until_epoch_ms END
    WHERE workflow_uuid = destination_id
        AND suspend_key = v_topic;
EXCEPTION
    WHEN foreign_key_violation THEN
        RAISE EXCEPTION 'DBOS non-existent workflow'
            USING DETAIL = format('Destination workflow %s does not exist', destination_id),
                ERRCODE = 'foreign_key_violation';
END;
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE bucketwheel_queue.application_versions (
    version_id text NOT NULL,
    version_name text NOT NULL,
    version_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    application_name text
);
CREATE TABLE bucketwheel_queue.dbos_migrations (
    version bigint NOT NULL
);
CREATE TABLE bucketwheel_queue.durable_object_state (
    application_name text NOT NULL,
    object_name text NOT NULL,
    object_id text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE bucketwheel_queue.event_dispatch_kv (
    service_name text NOT NULL,
    workflow_fn_name text NOT NULL,
    key text NOT NULL,
    value text,
    update_seq numeric(38,0),
    update_time numeric(38,15)
);
CREATE TABLE bucketwheel_queue.external_objects (
    object_key text NOT NULL,
    store_id text NOT NULL,
    workflow_uuid text NOT NULL,
    created_at bigint NOT NULL
);
CREATE TABLE bucketwheel_queue.notifications (
    message_uuid text DEFAULT gen_random_uuid() NOT NULL,
    destination_uuid text NOT NULL,
    topic text,
    message text NOT NULL,
    created_at_epoch_ms bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    serialization text,
    consumed boolean DEFAULT false NOT NULL,
    consumed_by_function_id integer
);
CREATE TABLE bucketwheel_queue.operation_outputs (
    workflow_uuid text NOT NULL,
    function_id integer NOT NULL,
    function_name text DEFAULT ''::text NOT NULL,
    output text,
    error text,
    child_workflow_id text,
    started_at_epoch_ms bigint,
    completed_at_epoch_ms bigint,
    serialization text,
    application_name text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE bucketwheel_queue.queues (
    queue_id text DEFAULT (gen_random_uuid())::text NOT NULL,
    name text NOT NULL,
    concurrency integer,
    worker_concurrency integer,
    rate_limit_max integer,
    rate_limit_period_sec double precision,
    priority_enabled boolean DEFAULT false NOT NULL,
    partition_queue boolean DEFAULT false NOT NULL,
    polling_interval_sec double precision DEFAULT 1.0 NOT NULL,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    application_name text,
    partition_concurrency integer,
    partition_worker_concurrency integer,
    partition_rate_limit_max integer,
    partition_rate_limit_period_sec double precision
);
CREATE TABLE bucketwheel_queue.streams (
    workflow_uuid text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    "offset" integer NOT NULL,
    function_id integer DEFAULT 0 NOT NULL,
    serialization text
);
CREATE TABLE bucketwheel_queue.workflow_events (
    workflow_uuid text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text
);
CREATE TABLE bucketwheel_queue.workflow_events_history (
    workflow_uuid text NOT NULL,
    function_id integer NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text
);
CREATE TABLE bucketwheel_queue.workflow_input (
    workflow_uuid text NOT NULL,
    inputs text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE bucketwheel_queue.workflow_output (
    workflow_uuid text NOT NULL,
    output text,
    error text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE bucketwheel_queue.workflow_schedules (
    schedule_id text NOT NULL,
    schedule_name text NOT NULL,
    workflow_name text NOT NULL,
    workflow_class_name text,
    schedule text NOT NULL,
    status text DEFAULT 'ACTIVE'::text NOT NULL,
    context text NOT NULL,
    last_fired_at text,
    automatic_backfill boolean DEFAULT false NOT NULL,
    cron_timezone text,
    queue_name text,
    application_name text,
    object_name text,
    object_id text,
    queue_partition_key text
);
CREATE TABLE bucketwheel_queue.workflow_status (
    workflow_uuid text NOT NULL,
    status text,
    name text,
    authenticated_user text,
    assumed_role text,
    authenticated_roles text,
    request text,
    output text,
    error text,
    executor_id text,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL,
    application_version text,
    application_id text,
    class_name character varying(255) DEFAULT NULL::character varying,
    config_name character varying(255) DEFAULT NULL::character varying,
    recovery_attempts bigint DEFAULT 0,
    queue_name text,
    workflow_timeout_ms bigint,
    workflow_deadline_epoch_ms bigint,
    inputs text,
    started_at_epoch_ms bigint,
    deduplication_id text,
    priority integer DEFAULT 0 NOT NULL,
    queue_partition_key text,
    forked_from text,
    owner_xid text,
    parent_workflow_id text,
    serialization text,
    delay_until_epoch_ms bigint,
    was_forked_from boolean DEFAULT false NOT NULL,
    rate_limited boolean DEFAULT false NOT NULL,
    completed_at bigint,
    attributes jsonb,
    schedule_name text,
    debounce_deadline_epoch_ms bigint,
    is_debounced boolean DEFAULT false NOT NULL,
    application_name text,
    creator_xid text,
    suspend_key text,
    archive_pending boolean,
    result_waiter_ids text[],
    object_name text,
    object_id text
);
CREATE TABLE public.bucketwheel_format (
    version integer NOT NULL
);
CREATE TABLE public.bucketwheel_jobs (
    number bigint NOT NULL,
    id text NOT NULL,
    key text,
    name text NOT NULL,
    state integer NOT NULL,
    ticket integer NOT NULL,
    revision bigint NOT NULL,
    attempts integer NOT NULL,
    crashes integer NOT NULL,
    refusals integer NOT NULL,
    searched_seconds double precision NOT NULL,
    summary bytea NOT NULL,
    failure bytea,
    submitted_at double precision NOT NULL,
    renewed_at double precision,
    ended_at double precision
);
CREATE SEQUENCE public.bucketwheel_jobs_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.bucketwheel_jobs_number_seq OWNED BY public.bucketwheel_jobs.number;
CREATE TABLE public.bucketwheel_requests (
    job text NOT NULL,
    message bytea
);
CREATE TABLE public.bucketwheel_schedules (
    job text NOT NULL,
    message bytea
);
ALTER TABLE ONLY public.bucketwheel_jobs ALTER COLUMN number SET DEFAULT nextval('public.bucketwheel_jobs_number_seq'::regclass);
INSERT INTO bucketwheel_queue.application_versions VALUES ('2f53fe7f-9fb4-4b89-8ca4-ffcffda2a2b9', 'format-1', 1797731771637, 1797731771637, 'bucketwheel');
INSERT INTO bucketwheel_queue.dbos_migrations VALUES (142);
INSERT INTO bucketwheel_queue.queues VALUES ('c5c6c169-6d11-4998-a13b-fabdfc3a6137', 'new', NULL, 1, NULL, NULL, true, false, 0.2, 1797731771675, 1797731771659, 'bucketwheel', NULL, NULL, NULL, NULL);
INSERT INTO bucketwheel_queue.queues VALUES ('2684cc66-8ccd-451a-9350-b931c695c697', 'resumed', NULL, 1, NULL, NULL, true, false, 0.5, 1797731771694, 1797731771693, 'bucketwheel', NULL, NULL, NULL, NULL);
INSERT INTO bucketwheel_queue.queues VALUES ('13ac46b5-8dd7-486d-87cc-8190d58059f5', 'suspect', NULL, 1, NULL, NULL, true, false, 0.5, 1797731771701, 1797731771700, 'bucketwheel', NULL, NULL, NULL, NULL);
INSERT INTO bucketwheel_queue.workflow_input VALUES ('5485fdc53f897b17/1', '{"namedArgs":{},"positionalArgs":["5485fdc53f897b17",1]}', 1797731773392);
INSERT INTO bucketwheel_queue.workflow_input VALUES ('a579c87ae6590049/1', '{"namedArgs":{},"positionalArgs":["a579c87ae6590049",1]}', 1797731775626);
INSERT INTO bucketwheel_queue.workflow_status VALUES ('5485fdc53f897b17/1', 'PENDING', 'attempt', NULL, NULL, NULL, NULL, NULL, NULL, '327f18fa891e7f6c', 1797731773392, 1797731773942, 'format-1', NULL, NULL, NULL, 1, 'new', NULL, NULL, NULL, 1797731773942, NULL, 0, NULL, NULL, 'bb434477-1af3-4fca-a92a-6a21541a2f66', NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'bucketwheel', 'b262cdb1-c93b-48a1-bac6-550a3fca5e22', NULL, NULL, NULL, NULL, NULL);
INSERT INTO bucketwheel_queue.workflow_status VALUES ('a579c87ae6590049/1', 'ENQUEUED', 'attempt', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1797731775625, 1797731775625, 'format-1', NULL, NULL, NULL, 0, 'new', NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'bucketwheel', '608b1d27-49e9-421e-ad59-ebc1da911b23', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.bucketwheel_format VALUES (1);
INSERT INTO public.bucketwheel_jobs VALUES (1, '8eb5f897427d0b32', 'done', '', 3, 1, 2, 1, 0, 0, 0.00885717599999225, '\x080219cccccccccccc3c40213433333333332b4029388ee3388ee3e03f32056163746f723a013140046001', NULL, 1797731771.718396, 1797731772.91797, 1797731772.917973);
INSERT INTO public.bucketwheel_jobs VALUES (2, '9a42d33080a54a59', 'failed', '', 5, 1, 2, 1, 0, 0, 0.006001819000005071, '\x0804210000000000000000', '\x080d12637468657265206973206e6f20636865636b6564207363686564756c653a206163746f72206661696c65643a205a65726f4469766973696f6e4572726f723a206469766973696f6e206279207a65726f20286163746f722e70792c206c696e6520363129', 1797731773.046374, 1797731773.134209, 1797731773.134212);
INSERT INTO public.bucketwheel_jobs VALUES (3, 'cdd4f94792d71702', 'stopped', '', 4, 1, 3, 1, 0, 0, 0.010214465000046857, '\x080219cccccccccccc3c40213433333333332b4029388ee3388ee3e03f32056163746f723a0131', NULL, 1797731773.17005, 1797731773.36307, 1797731773.382717);
INSERT INTO public.bucketwheel_jobs VALUES (4, '5485fdc53f897b17', 'running', '', 2, 1, 2, 1, 0, 0, 1.622693695999999, '\x080219cccccccccccc3e40213433333333332b4029037bc7d4c0dee13f32056163746f723a0131', NULL, 1797731773.390104, 1797731775.58456, NULL);
INSERT INTO public.bucketwheel_jobs VALUES (5, 'a579c87ae6590049', 'queued', '', 1, 1, 0, 0, 0, 0, 0, '\x0804210000000000000000', NULL, 1797731775.623204, NULL, NULL);
INSERT INTO public.bucketwheel_requests VALUES ('8eb5f897427d0b32', '\x0a7a1100000000000028401900000000000014402a180a01311100000000000000401a01412100000000000000002a180a01321100000000000024401a01412100000000000000402a180a01331100000000000024401a01422100000000000000002a180a01341100000000000000401a014221000000000000244012056163746f721a0308c8013a110a056163746f7212087363686564756c65');
INSERT INTO public.bucketwheel_requests VALUES ('9a42d33080a54a59', '\x0a7a1100000000000028401900000000000014402a180a01311100000000000000401a01412100000000000000002a180a01321100000000000024401a01412100000000000000402a180a01331100000000000024401a01422100000000000000002a180a01341100000000000000401a014221000000000000244012056163746f721a0308c8013a0e0a056163746f7212057261697365');
INSERT INTO public.bucketwheel_requests VALUES ('cdd4f94792d71702', '\x0a7a1100000000000028401900000000000014402a180a01311100000000000000401a01412100000000000000002a180a01321100000000000024401a01412100000000000000402a180a01331100000000000024401a01422100000000000000002a180a01341100000000000000401a014221000000000000244012056163746f721a0308c8013a1c0a056163746f7212137363686564756c652c61776169742d73746f70');
INSERT INTO public.bucketwheel_requests VALUES ('5485fdc53f897b17', '\x0a7a1100000000000028401900000000000014402a180a01311100000000000000401a01412100000000000000002a180a01321100000000000024401a01412100000000000000402a180a01331100000000000024401a01422100000000000000002a180a01341100000000000000401a014221000000000000244012056163746f721a0208043a1e0a056163746f7212157363686564756c653a322c61776169742d73746f70');
INSERT INTO public.bucketwheel_requests VALUES ('a579c87ae6590049', '\x0a7a1100000000000028401900000000000014402a180a01311100000000000000401a01412100000000000000002a180a01321100000000000024401a01412100000000000000402a180a01331100000000000024401a01422100000000000000002a180a01341100000000000000401a014221000000000000244012056163746f721a0308c8013a110a056163746f7212087363686564756c65');
INSERT INTO public.bucketwheel_schedules VALUES ('8eb5f897427d0b32', '\x09cccccccccccc3c4012060a0131120141120f0a013212014119000000000000004012060a0133120142120f0a01341201421900000000000024401ac7010a02523012151100000000000000402100000000000000402a013112270900000000000000401100000000000028401900000000000000402100000000000028402a0132121b09000000000000284011cdcccccccccc2c40190000000000002840121e09cdcccccccccc2c401166666666666638402100000000000024402a01331227096666666666663840116666666666663a401900000000000024402100000000000028402a0134121b096666666666663a4011cccccccccccc3c401900000000000028401a040a025231');
INSERT INTO public.bucketwheel_schedules VALUES ('9a42d33080a54a59', NULL);
INSERT INTO public.bucketwheel_schedules VALUES ('cdd4f94792d71702', '\x09cccccccccccc3c4012060a0131120141120f0a013212014119000000000000004012060a0133120142120f0a01341201421900000000000024401ac7010a02523012151100000000000000402100000000000000402a013112270900000000000000401100000000000028401900000000000000402100000000000028402a0132121b09000000000000284011cdcccccccccc2c40190000000000002840121e09cdcccccccccc2c401166666666666638402100000000000024402a01331227096666666666663840116666666666663a401900000000000024402100000000000028402a0134121b096666666666663a4011cccccccccccc3c401900000000000028401a040a025231');
INSERT INTO public.bucketwheel_schedules VALUES ('5485fdc53f897b17', '\x09cccccccccccc3e4012060a0131120141120f0a013212014119000000000000004012060a0133120142120f0a01341201421900000000000024401adb010a0252301209110000000000000040121e0900000000000000401100000000000010402100000000000000402a01311227090000000000001040110000000000002c401900000000000000402100000000000028402a0132121b090000000000002c40116666666666663040190000000000002840121e096666666666663040116666666666663a402100000000000024402a01331227096666666666663a40116666666666663c401900000000000024402100000000000028402a0134121b096666666666663c4011cccccccccccc3e401900000000000028401a040a025231');
INSERT INTO public.bucketwheel_schedules VALUES ('a579c87ae6590049', NULL);
SELECT pg_catalog.setval('public.bucketwheel_jobs_number_seq', 5, true);
ALTER TABLE ONLY bucketwheel_queue.application_versions
    ADD CONSTRAINT application_versions_pkey PRIMARY KEY (version_id);
ALTER TABLE ONLY bucketwheel_queue.application_versions
    ADD CONSTRAINT application_versions_version_name_key UNIQUE (version_name);
ALTER TABLE ONLY bucketwheel_queue.dbos_migrations
    ADD CONSTRAINT dbos_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY bucketwheel_queue.durable_object_state
    ADD CONSTRAINT durable_object_state_pkey PRIMARY KEY (application_name, object_name, object_id, key);
ALTER TABLE ONLY bucketwheel_queue.event_dispatch_kv
    ADD CONSTRAINT event_dispatch_kv_pkey PRIMARY KEY (service_name, workflow_fn_name, key);
ALTER TABLE ONLY bucketwheel_queue.external_objects
    ADD CONSTRAINT external_objects_pkey PRIMARY KEY (store_id, object_key);
ALTER TABLE ONLY bucketwheel_queue.notifications
    ADD CONSTRAINT notifications_pkey PRIMARY KEY (message_uuid);
ALTER TABLE ONLY bucketwheel_queue.operation_outputs
    ADD CONSTRAINT operation_outputs_pkey PRIMARY KEY (workflow_uuid, function_id);
ALTER TABLE ONLY bucketwheel_queue.queues
    ADD CONSTRAINT queues_name_key UNIQUE (name);
ALTER TABLE ONLY bucketwheel_queue.queues
    ADD CONSTRAINT queues_pkey PRIMARY KEY (queue_id);
ALTER TABLE ONLY bucketwheel_queue.streams
    ADD CONSTRAINT streams_pkey PRIMARY KEY (workflow_uuid, key, "offset");
ALTER TABLE ONLY bucketwheel_queue.workflow_events_history
    ADD CONSTRAINT workflow_events_history_pkey PRIMARY KEY (workflow_uuid, function_id, key);
ALTER TABLE ONLY bucketwheel_queue.workflow_events
    ADD CONSTRAINT workflow_events_pkey PRIMARY KEY (workflow_uuid, key);
ALTER TABLE ONLY bucketwheel_queue.workflow_input
    ADD CONSTRAINT workflow_input_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY bucketwheel_queue.workflow_output
    ADD CONSTRAINT workflow_output_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY bucketwheel_queue.workflow_schedules
    ADD CONSTRAINT workflow_schedules_pkey PRIMARY KEY (schedule_id);
ALTER TABLE ONLY bucketwheel_queue.workflow_schedules
    ADD CONSTRAINT workflow_schedules_schedule_name_key UNIQUE (schedule_name);
ALTER TABLE ONLY bucketwheel_queue.workflow_status
    ADD CONSTRAINT workflow_status_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY public.bucketwheel_jobs
    ADD CONSTRAINT bucketwheel_jobs_id_key UNIQUE (id);
ALTER TABLE ONLY public.bucketwheel_jobs
    ADD CONSTRAINT bucketwheel_jobs_key_key UNIQUE (key);
ALTER TABLE ONLY public.bucketwheel_jobs
    ADD CONSTRAINT bucketwheel_jobs_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.bucketwheel_requests
    ADD CONSTRAINT bucketwheel_requests_pkey PRIMARY KEY (job);
ALTER TABLE ONLY public.bucketwheel_schedules
    ADD CONSTRAINT bucketwheel_schedules_pkey PRIMARY KEY (job);
CREATE INDEX idx_application_versions_owner_timestamp ON bucketwheel_queue.application_versions USING btree (application_name, version_timestamp DESC);
CREATE INDEX idx_application_versions_timestamp ON bucketwheel_queue.application_versions USING btree (version_timestamp DESC);
CREATE INDEX idx_external_objects_store_created_at ON bucketwheel_queue.external_objects USING btree (store_id, created_at);
CREATE INDEX idx_operation_outputs_completed_at_function_name_v2 ON bucketwheel_queue.operation_outputs USING btree (completed_at_epoch_ms, function_name) INCLUDE (application_name);
CREATE INDEX idx_operation_outputs_retention ON bucketwheel_queue.operation_outputs USING btree (retention_timestamp);
CREATE INDEX idx_workflow_input_retention ON bucketwheel_queue.workflow_input USING btree (retention_timestamp);
CREATE INDEX idx_workflow_output_retention ON bucketwheel_queue.workflow_output USING btree (retention_timestamp);
CREATE INDEX idx_workflow_status_archive_pending ON bucketwheel_queue.workflow_status USING btree (application_name, completed_at, workflow_uuid) WHERE (archive_pending IS TRUE);
CREATE INDEX idx_workflow_status_attributes ON bucketwheel_queue.workflow_status USING gin (attributes) WHERE (attributes IS NOT NULL);
CREATE INDEX idx_workflow_status_completed_at ON bucketwheel_queue.workflow_status USING btree (completed_at) WHERE (completed_at IS NOT NULL);
CREATE INDEX idx_workflow_status_deadline_v2 ON bucketwheel_queue.workflow_status USING btree (workflow_deadline_epoch_ms) WHERE ((status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text, 'DELAYED'::text, 'SUSPENDED'::text])) AND (workflow_deadline_epoch_ms IS NOT NULL));
CREATE INDEX idx_workflow_status_delayed ON bucketwheel_queue.workflow_status USING btree (delay_until_epoch_ms) WHERE (status = 'DELAYED'::text);
CREATE INDEX idx_workflow_status_failed ON bucketwheel_queue.workflow_status USING btree (status, created_at) WHERE (status = ANY (ARRAY['ERROR'::text, 'CANCELLED'::text, 'MAX_RECOVERY_ATTEMPTS_EXCEEDED'::text]));
CREATE INDEX idx_workflow_status_forked_from ON bucketwheel_queue.workflow_status USING btree (forked_from) WHERE (forked_from IS NOT NULL);
CREATE INDEX idx_workflow_status_in_flight_v2 ON bucketwheel_queue.workflow_status USING btree (queue_name, status, priority, created_at) INCLUDE (application_name) WHERE (status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text]));
CREATE INDEX idx_workflow_status_object ON bucketwheel_queue.workflow_status USING btree (object_name, created_at) INCLUDE (application_name) WHERE (object_name IS NOT NULL);
CREATE INDEX idx_workflow_status_object_id ON bucketwheel_queue.workflow_status USING btree (object_id, created_at) INCLUDE (application_name) WHERE (object_id IS NOT NULL);
CREATE INDEX idx_workflow_status_parent_workflow_id ON bucketwheel_queue.workflow_status USING btree (parent_workflow_id) WHERE (parent_workflow_id IS NOT NULL);
CREATE INDEX idx_workflow_status_partition_dequeue_v3 ON bucketwheel_queue.workflow_status USING btree (queue_name, status, queue_partition_key, priority, created_at, workflow_uuid) INCLUDE (application_name) WHERE ((status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text])) AND (queue_partition_key IS NOT NULL));
CREATE INDEX idx_workflow_status_pending ON bucketwheel_queue.workflow_status USING btree (created_at) WHERE (status = 'PENDING'::text);
CREATE INDEX idx_workflow_status_rate_limited ON bucketwheel_queue.workflow_status USING btree (queue_name, started_at_epoch_ms) WHERE (rate_limited = true);
CREATE INDEX idx_workflow_status_schedule_name ON bucketwheel_queue.workflow_status USING btree (schedule_name) WHERE (schedule_name IS NOT NULL);
CREATE INDEX idx_workflow_status_started_at ON bucketwheel_queue.workflow_status USING btree (started_at_epoch_ms) WHERE (started_at_epoch_ms IS NOT NULL);
CREATE INDEX idx_workflow_status_suspended ON bucketwheel_queue.workflow_status USING btree (delay_until_epoch_ms) WHERE (status = 'SUSPENDED'::text);
CREATE INDEX idx_workflow_topic ON bucketwheel_queue.notifications USING btree (destination_uuid, topic);
CREATE UNIQUE INDEX uq_application_versions_owner_version ON bucketwheel_queue.application_versions USING btree (application_name, version_name) WHERE (application_name IS NOT NULL);
CREATE UNIQUE INDEX uq_application_versions_unclaimed_version ON bucketwheel_queue.application_versions USING btree (version_name) WHERE (application_name IS NULL);
CREATE UNIQUE INDEX uq_workflow_status_dedup_id ON bucketwheel_queue.workflow_status USING btree (queue_name, deduplication_id) WHERE (deduplication_id IS NOT NULL);
CREATE INDEX workflow_status_created_at_index ON bucketwheel_queue.workflow_status USING btree (created_at);
CREATE INDEX ix_bucketwheel_jobs_ended_at ON public.bucketwheel_jobs USING btree (ended_at);
CREATE INDEX ix_bucketwheel_jobs_state ON public.bucketwheel_jobs USING btree (state);
ALTER TABLE ONLY bucketwheel_queue.notifications
    ADD CONSTRAINT notifications_destination_uuid_fkey FOREIGN KEY (destination_uuid) REFERENCES bucketwheel_queue.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY bucketwheel_queue.streams
    ADD CONSTRAINT streams_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES bucketwheel_queue.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY bucketwheel_queue.workflow_events_history
    ADD CONSTRAINT workflow_events_history_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES bucketwheel_queue.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY bucketwheel_queue.workflow_events
    ADD CONSTRAINT workflow_events_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES bucketwheel_queue.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.bucketwheel_requests
    ADD CONSTRAINT bucketwheel_requests_job_fkey FOREIGN KEY (job) REFERENCES public.bucketwheel_jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.bucketwheel_schedules
    ADD CONSTRAINT bucketwheel_schedules_job_fkey FOREIGN KEY (job) REFERENCES public.bucketwheel_jobs(id) ON DELETE CASCADE;
