--
-- PostgreSQL database dump
--

\restrict zOBmrslvjd6kY31e7V5w8BftSisJYFD4eDuICPFAHmtlDNTeI1d0JXCgQffGEz1

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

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

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: deliveries; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.deliveries (
    id text NOT NULL,
    experiment bigint NOT NULL,
    url text NOT NULL,
    body text NOT NULL,
    state text NOT NULL,
    attempts bigint NOT NULL,
    outcome text,
    created_at double precision NOT NULL,
    due_at double precision
);


--
-- Name: designs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.designs (
    experiment bigint NOT NULL,
    design bigint NOT NULL,
    version bigint NOT NULL,
    issued bigint NOT NULL,
    settled bigint NOT NULL,
    failures bigint NOT NULL,
    strikes bigint NOT NULL,
    name text NOT NULL,
    statistics text NOT NULL,
    settled_statistics text,
    retired text,
    params text NOT NULL,
    searched bigint DEFAULT '0'::bigint NOT NULL,
    search_statistics text
);


--
-- Name: experiments; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.experiments (
    id bigint NOT NULL,
    name text NOT NULL,
    nonce text NOT NULL,
    fingerprint text NOT NULL,
    settings text NOT NULL,
    progress text NOT NULL,
    created_at double precision NOT NULL,
    version bigint NOT NULL,
    staging text,
    staged_until double precision
);


--
-- Name: experiments_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.experiments_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: experiments_id_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.experiments_id_seq OWNED BY public.experiments.id;


--
-- Name: failures; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.failures (
    experiment bigint NOT NULL,
    sequence bigint NOT NULL,
    design bigint NOT NULL,
    replication bigint NOT NULL,
    seed bigint NOT NULL,
    failed_at double precision NOT NULL,
    worker text,
    reason text NOT NULL
);


--
-- Name: history; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.history (
    experiment bigint NOT NULL,
    sequence bigint NOT NULL,
    observed bigint NOT NULL,
    mean double precision,
    recorded_at double precision NOT NULL,
    best text,
    measures text
);


--
-- Name: idempotency_keys; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.idempotency_keys (
    experiment bigint NOT NULL,
    key text NOT NULL,
    fingerprint text NOT NULL,
    status integer NOT NULL,
    created_at double precision NOT NULL,
    answer bytea NOT NULL
);


--
-- Name: imports; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.imports (
    experiment bigint NOT NULL,
    digest text NOT NULL,
    imported_at double precision NOT NULL
);


--
-- Name: leases; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.leases (
    experiment bigint NOT NULL,
    design bigint NOT NULL,
    replication bigint NOT NULL,
    seed bigint NOT NULL,
    attempt bigint NOT NULL,
    failures bigint NOT NULL,
    leased_at double precision NOT NULL,
    expires_at double precision,
    worker text,
    lapses double precision DEFAULT '0'::double precision NOT NULL
);


--
-- Name: observations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.observations (
    experiment bigint NOT NULL,
    sequence bigint NOT NULL,
    design bigint NOT NULL,
    replication bigint NOT NULL,
    count bigint NOT NULL,
    attempt bigint,
    seed bigint,
    value double precision NOT NULL,
    variance double precision,
    recorded_at double precision NOT NULL,
    outputs text,
    worker text
);


--
-- Name: schedule; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.schedule (
    experiment bigint NOT NULL,
    name text NOT NULL,
    series text,
    state text NOT NULL,
    due_at double precision,
    created_at double precision NOT NULL,
    changed_at double precision NOT NULL
);


--
-- Name: simselect_version; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.simselect_version (
    version_num character varying(32) NOT NULL
);


--
-- Name: tokens; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.tokens (
    digest text NOT NULL,
    name text NOT NULL,
    role text NOT NULL,
    created_at double precision NOT NULL,
    revoked_at double precision
);


--
-- Name: experiments id; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.experiments ALTER COLUMN id SET DEFAULT nextval('public.experiments_id_seq'::regclass);


--
-- Data for Name: deliveries; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.deliveries (id, experiment, url, body, state, attempts, outcome, created_at, due_at) FROM stdin;
d7abf617-08ad-4f4e-bb0f-aa3d36159dc9	8	http://127.0.0.1:29213/nowhere	{"specversion":"1.0","id":"d7abf617-08ad-4f4e-bb0f-aa3d36159dc9","source":"/v1/experiments/told-of","type":"simselect.experiment.finished","subject":"told-of","time":"2026-12-24T10:48:51.553000Z","datacontenttype":"application/json","data":{"name":"told-of","state":"finished","finish_reason":"budget","ended_by":"deadline","message":"No results came. The deadline has passed.","warnings":[],"observed":0,"pending":0,"design_count":3,"retired_count":0,"failures":0,"best":null,"selected":[],"measures":null,"confidence":null,"model":null,"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":null,"indifference":0.0,"stop":null,"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":null,"constraints":[],"select":1,"common_random_numbers":false,"outputs":{},"space":null,"where":[],"search":false,"created_at":"2026-12-24T10:48:51.519000Z","series":null,"context":{},"deadline":0.001,"deadline_at":"2026-12-24T10:48:51.520000Z","baseline":null,"webhook":"http://127.0.0.1:29213/nowhere","recommendation":null,"decision":{"selected":[],"design":null,"params":null,"recommendation":null,"ended_by":"deadline","observed":0,"decided_at":"2026-12-24T10:48:51.553000Z"},"headline":"No results came. The deadline has passed."}}	pending	1	answered 404	1798109331.552973	1798109332.7552316
\.


--
-- Data for Name: designs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.designs (experiment, design, version, issued, settled, failures, strikes, name, statistics, settled_statistics, retired, params, searched, search_statistics) FROM stdin;
1	0	2	2	2	0	0	a	{"value":[2,2.0,0.5,0.0,1.5,2.5]}	\N	\N	{}	0	\N
1	1	2	2	2	0	0	b	{"value":[2,5.5,8.0,0.0,3.5,7.5]}	\N	\N	{}	0	\N
1	2	3	30	30	0	0	Größe	{"value":[30,1000000000.1,0.4,null,1000000000.1,1000000000.1]}	\N	\N	{}	0	\N
1	3	4	0	0	0	0	d	{}	\N	too costly	{}	0	\N
2	0	15	5	5	0	0	x=1	{"rate":[5,0.9476439297453993,0.027053840020987027,-0.5234429361867565,0.7173225247543236,1.0848028448063896],"wip":[5,1.5,0.0,0.0,1.5,1.5]}	\N	\N	{"x":1}	0	\N
2	1	16	5	5	0	0	x=2	{"rate":[5,1.9203952790035557,0.08784771358114749,-0.2429825162255425,1.5364794199590515,2.2610707824644267],"wip":[5,2.5,0.0,0.0,2.5,2.5]}	\N	\N	{"x":2}	0	\N
2	2	17	5	5	0	0	x=3	{"rate":[5,3.0539733071638717,0.06481533184170299,-0.4695681970902262,2.680870799480187,3.326300474833932],"wip":[5,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3}	0	\N
3	0	3	4	0	0	0	x=1	{"rate":[3,0.8573217466708255,0.023512009438471197,0.27909494393093287,0.7173225247543236,1.0211945318352986],"wip":[3,1.5,0.0,0.0,1.5,1.5]}	{}	\N	{"x":1}	0	\N
3	1	3	4	4	0	0	x=2	{"rate":[4,1.8952276168005031,0.11290754330308356,0.020121434884253442,1.5364794199590515,2.2610707824644267],"wip":[4,2.5,0.0,0.0,2.5,2.5]}	\N	\N	{"x":2}	0	\N
3	2	3	4	4	0	0	x=3	{"rate":[4,3.0098925491197877,0.0734663542573301,-0.07180606211911966,2.680870799480187,3.326300474833932],"wip":[4,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3}	0	\N
4	3	5	2	2	0	0	x=1.9,rule=b	{"rate":[2,1.754931150711316,0.01617887506131467,0.0,1.664989850238967,1.8448724511836647],"wip":[2,2.4,0.0,0.0,2.4,2.4]}	\N	\N	{"x":1.9,"rule":"b"}	0	\N
4	6	5	1	1	0	0	x=1.0,rule=b	{"rate":[1,1.0263121422130288,0.0,0.0,1.0263121422130288,1.0263121422130288],"wip":[1,1.5,0.0,0.0,1.5,1.5]}	\N	\N	{"x":1.0,"rule":"b"}	0	\N
4	5	7	2	2	0	0	x=1.1,rule=a	{"rate":[2,1.1084021330227507,0.03436885365639681,0.0,0.9773127481428208,1.2394915179026806],"wip":[2,1.6,0.0,0.0,1.6,1.6]}	\N	\N	{"x":1.1,"rule":"a"}	0	\N
4	8	7	1	1	0	0	x=2.5,rule=b	{"rate":[1,2.4479154012065836,0.0,0.0,2.4479154012065836,2.4479154012065836],"wip":[1,3.0,0.0,0.0,3.0,3.0]}	\N	\N	{"x":2.5,"rule":"b"}	0	\N
4	9	7	1	1	0	0	x=2.2,rule=a	{"rate":[1,2.1295629201066912,0.0,0.0,2.1295629201066912,2.1295629201066912],"wip":[1,2.7,0.0,0.0,2.7,2.7]}	\N	\N	{"x":2.2,"rule":"a"}	0	\N
4	1	9	2	2	0	0	x=1.8,rule=a	{"rate":[2,1.7243213206253656,0.09281268585512337,0.0,1.508900005692136,1.9397426355585952],"wip":[2,2.3,0.0,0.0,2.3,2.3]}	\N	\N	{"x":1.8,"rule":"a"}	0	\N
4	10	9	1	1	0	0	x=2.8,rule=a	{"rate":[1,2.6462361102925205,0.0,0.0,2.6462361102925205,2.6462361102925205],"wip":[1,3.3,0.0,0.0,3.3,3.3]}	\N	\N	{"x":2.8,"rule":"a"}	0	\N
4	11	9	1	1	0	0	x=0.2,rule=a	{"rate":[1,0.29935096223266566,0.0,0.0,0.29935096223266566,0.29935096223266566],"wip":[1,0.7,0.0,0.0,0.7,0.7]}	\N	\N	{"x":0.2,"rule":"a"}	0	\N
4	12	9	1	1	0	0	x=1.6,rule=b	{"rate":[1,1.6903196496919977,0.0,0.0,1.6903196496919977,1.6903196496919977],"wip":[1,2.1,0.0,0.0,2.1,2.1]}	\N	\N	{"x":1.6,"rule":"b"}	0	\N
4	7	11	2	2	0	0	x=0.7,rule=b	{"rate":[2,0.8095116142123049,0.03404523897134474,0.0,0.6790408531749277,0.939982375249682],"wip":[2,1.2,0.0,0.0,1.2,1.2]}	\N	\N	{"x":0.7,"rule":"b"}	0	\N
4	14	11	1	1	0	0	x=0.7,rule=a	{"rate":[1,0.7915668943339766,0.0,0.0,0.7915668943339766,0.7915668943339766],"wip":[1,1.2,0.0,0.0,1.2,1.2]}	\N	\N	{"x":0.7,"rule":"a"}	0	\N
4	15	11	1	1	0	0	x=1.4,rule=a	{"rate":[1,1.2146642389811355,0.0,0.0,1.2146642389811355,1.2146642389811355],"wip":[1,1.9,0.0,0.0,1.9,1.9]}	\N	\N	{"x":1.4,"rule":"a"}	0	\N
4	17	13	1	1	0	0	x=2.6,rule=a	{"rate":[1,2.4453480863927757,0.0,0.0,2.4453480863927757,2.4453480863927757],"wip":[1,3.1,0.0,0.0,3.1,3.1]}	\N	\N	{"x":2.6,"rule":"a"}	0	\N
4	18	13	1	1	0	0	x=0.0,rule=a	{"rate":[1,0.15220132511467677,0.0,0.0,0.15220132511467677,0.15220132511467677],"wip":[1,0.5,0.0,0.0,0.5,0.5]}	\N	\N	{"x":0.0,"rule":"a"}	0	\N
4	19	13	1	1	0	0	x=2.7,rule=a	{"rate":[1,2.760111249263475,0.0,0.0,2.760111249263475,2.760111249263475],"wip":[1,3.2,0.0,0.0,3.2,3.2]}	\N	\N	{"x":2.7,"rule":"a"}	0	\N
4	0	15	2	2	0	0	x=1.4,rule=b	{"rate":[2,1.4604533482117128,0.1272938271928069,0.0,1.2081699488442486,1.712736747579177],"wip":[2,1.9,0.0,0.0,1.9,1.9]}	\N	\N	{"x":1.4,"rule":"b"}	0	\N
4	2	15	2	2	0	0	x=0.2,rule=b	{"rate":[2,0.29522124460263377,0.21316997295330925,0.0,-0.03125231707833093,0.6216948062835984],"wip":[2,0.7,0.0,0.0,0.7,0.7]}	\N	\N	{"x":0.2,"rule":"b"}	0	\N
4	13	15	2	2	0	0	x=2.1,rule=a	{"rate":[2,2.153339987082349,0.06067798289155323,0.0,1.97915907123398,2.327520902930718],"wip":[2,2.6,0.0,0.0,2.6,2.6]}	\N	\N	{"x":2.1,"rule":"a"}	0	\N
4	4	17	2	2	0	0	x=3.0,rule=b	{"rate":[2,2.835770054597712,0.009035695001041821,0.0,2.7685551194975355,2.902984989697888],"wip":[2,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3.0,"rule":"b"}	0	\N
5	0	15	2	2	0	0	x=1.4,rule=b	{"rate":[2,1.4604533482117128,0.1272938271928069,0.0,1.2081699488442486,1.712736747579177],"wip":[2,1.9,0.0,0.0,1.9,1.9]}	\N	\N	{"x":1.4,"rule":"b"}	0	\N
4	16	15	2	2	0	0	x=0.9,rule=a	{"rate":[2,1.0507957237887913,0.03669743933867349,0.0,0.915338277816498,1.1862531697610845],"wip":[2,1.4,0.0,0.0,1.4,1.4]}	\N	\N	{"x":0.9,"rule":"a"}	0	\N
4	20	17	1	1	0	0	x=2.8,rule=b	{"rate":[1,2.7989688935156503,0.0,0.0,2.7989688935156503,2.7989688935156503],"wip":[1,3.3,0.0,0.0,3.3,3.3]}	\N	\N	{"x":2.8,"rule":"b"}	0	\N
4	21	17	2	2	0	0	x=3.0,rule=a	{"rate":[2,2.8961291551896666,0.02919247057803613,0.0,2.775314274942993,3.01694403543634],"wip":[2,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3.0,"rule":"a"}	0	\N
7	0	1	0	0	0	0	x=1.0,rule=a	{}	\N	\N	{"x":1.0,"rule":"a"}	0	\N
7	1	1	0	0	0	0	x=3.0,rule=a	{}	\N	\N	{"x":3.0,"rule":"a"}	0	\N
9	0	3	4	0	0	0	x=1	{"rate":[3,0.910535421860476,0.1296827491402277,0.7061913135216482,0.6965443206862885,1.3263004748339318],"wip":[3,1.5,0.0,0.0,1.5,1.5]}	{}	\N	{"x":1}	0	\N
9	2	3	4	4	0	0	x=3	{"rate":[4,2.9532644573723896,0.09375824799659865,0.30139774732002694,2.6965443206862885,3.326300474833932],"wip":[4,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3}	0	\N
9	1	4	4	0	1	0	x=2	{"rate":[3,1.910535421860476,0.12968274914022776,0.7061913135216482,1.6965443206862885,2.326300474833932],"wip":[3,2.5,0.0,0.0,2.5,2.5]}	{}	\N	{"x":2}	0	\N
5	3	5	2	2	0	0	x=1.9,rule=b	{"rate":[2,1.754931150711316,0.01617887506131467,0.0,1.664989850238967,1.8448724511836647],"wip":[2,2.4,0.0,0.0,2.4,2.4]}	\N	\N	{"x":1.9,"rule":"b"}	0	\N
5	6	5	1	1	0	0	x=1.0,rule=b	{"rate":[1,1.0263121422130288,0.0,0.0,1.0263121422130288,1.0263121422130288],"wip":[1,1.5,0.0,0.0,1.5,1.5]}	\N	\N	{"x":1.0,"rule":"b"}	0	\N
5	5	7	2	2	0	0	x=1.1,rule=a	{"rate":[2,1.1084021330227507,0.03436885365639681,0.0,0.9773127481428208,1.2394915179026806],"wip":[2,1.6,0.0,0.0,1.6,1.6]}	\N	\N	{"x":1.1,"rule":"a"}	0	\N
5	8	7	1	1	0	0	x=2.5,rule=b	{"rate":[1,2.4479154012065836,0.0,0.0,2.4479154012065836,2.4479154012065836],"wip":[1,3.0,0.0,0.0,3.0,3.0]}	\N	\N	{"x":2.5,"rule":"b"}	0	\N
5	9	7	1	1	0	0	x=2.2,rule=a	{"rate":[1,2.1295629201066912,0.0,0.0,2.1295629201066912,2.1295629201066912],"wip":[1,2.7,0.0,0.0,2.7,2.7]}	\N	\N	{"x":2.2,"rule":"a"}	0	\N
5	1	9	2	2	0	0	x=1.8,rule=a	{"rate":[2,1.7243213206253656,0.09281268585512337,0.0,1.508900005692136,1.9397426355585952],"wip":[2,2.3,0.0,0.0,2.3,2.3]}	\N	\N	{"x":1.8,"rule":"a"}	0	\N
5	11	9	1	1	0	0	x=0.2,rule=a	{"rate":[1,0.29935096223266566,0.0,0.0,0.29935096223266566,0.29935096223266566],"wip":[1,0.7,0.0,0.0,0.7,0.7]}	\N	\N	{"x":0.2,"rule":"a"}	0	\N
5	12	9	1	1	0	0	x=1.6,rule=b	{"rate":[1,1.6903196496919977,0.0,0.0,1.6903196496919977,1.6903196496919977],"wip":[1,2.1,0.0,0.0,2.1,2.1]}	\N	\N	{"x":1.6,"rule":"b"}	0	\N
5	7	11	2	2	0	0	x=0.7,rule=b	{"rate":[2,0.8095116142123049,0.03404523897134474,0.0,0.6790408531749277,0.939982375249682],"wip":[2,1.2,0.0,0.0,1.2,1.2]}	\N	\N	{"x":0.7,"rule":"b"}	0	\N
5	14	11	1	1	0	0	x=0.7,rule=a	{"rate":[1,0.7915668943339766,0.0,0.0,0.7915668943339766,0.7915668943339766],"wip":[1,1.2,0.0,0.0,1.2,1.2]}	\N	\N	{"x":0.7,"rule":"a"}	0	\N
5	15	11	1	1	0	0	x=1.4,rule=a	{"rate":[1,1.2146642389811355,0.0,0.0,1.2146642389811355,1.2146642389811355],"wip":[1,1.9,0.0,0.0,1.9,1.9]}	\N	\N	{"x":1.4,"rule":"a"}	0	\N
5	17	13	1	1	0	0	x=2.6,rule=a	{"rate":[1,2.4453480863927757,0.0,0.0,2.4453480863927757,2.4453480863927757],"wip":[1,3.1,0.0,0.0,3.1,3.1]}	\N	\N	{"x":2.6,"rule":"a"}	0	\N
5	18	13	1	1	0	0	x=0.0,rule=a	{"rate":[1,0.15220132511467677,0.0,0.0,0.15220132511467677,0.15220132511467677],"wip":[1,0.5,0.0,0.0,0.5,0.5]}	\N	\N	{"x":0.0,"rule":"a"}	0	\N
5	19	13	1	1	0	0	x=2.7,rule=a	{"rate":[1,2.760111249263475,0.0,0.0,2.760111249263475,2.760111249263475],"wip":[1,3.2,0.0,0.0,3.2,3.2]}	\N	\N	{"x":2.7,"rule":"a"}	0	\N
5	2	15	2	2	0	0	x=0.2,rule=b	{"rate":[2,0.29522124460263377,0.21316997295330925,0.0,-0.03125231707833093,0.6216948062835984],"wip":[2,0.7,0.0,0.0,0.7,0.7]}	\N	\N	{"x":0.2,"rule":"b"}	0	\N
5	13	15	2	2	0	0	x=2.1,rule=a	{"rate":[2,2.153339987082349,0.06067798289155323,0.0,1.97915907123398,2.327520902930718],"wip":[2,2.6,0.0,0.0,2.6,2.6]}	\N	\N	{"x":2.1,"rule":"a"}	0	\N
5	16	15	2	2	0	0	x=0.9,rule=a	{"rate":[2,1.0507957237887913,0.03669743933867349,0.0,0.915338277816498,1.1862531697610845],"wip":[2,1.4,0.0,0.0,1.4,1.4]}	\N	\N	{"x":0.9,"rule":"a"}	0	\N
5	4	47	33	33	0	0	x=3.0,rule=b	{"rate":[2,2.88899794229721,0.07407679294231924,0.0,2.6965443206862885,3.081451563908131],"wip":[2,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3.0,"rule":"b"}	31	{"rate":[31,2.9831019690783496,0.0362335367348073,0.9187889576923095,2.7320738948507324,3.50692310368862],"wip":[31,3.5,0.0,0.0,3.5,3.5]}
5	10	47	3	3	0	0	x=2.8,rule=a	{"rate":[2,2.6889979422972097,0.07407679294231924,0.0,2.4965443206862883,2.8814515639081306],"wip":[2,3.3,0.0,0.0,3.3,3.3]}	\N	\N	{"x":2.8,"rule":"a"}	1	{"rate":[1,2.6462361102925205,0.0,0.0,2.6462361102925205,2.6462361102925205],"wip":[1,3.3,0.0,0.0,3.3,3.3]}
5	20	49	3	3	0	0	x=2.8,rule=b	{"rate":[2,2.6889979422972097,0.07407679294231924,0.0,2.4965443206862883,2.8814515639081306],"wip":[2,3.3,0.0,0.0,3.3,3.3]}	\N	\N	{"x":2.8,"rule":"b"}	1	{"rate":[1,2.7989688935156503,0.0,0.0,2.7989688935156503,2.7989688935156503],"wip":[1,3.3,0.0,0.0,3.3,3.3]}
5	21	49	27	27	0	0	x=3.0,rule=a	{"rate":[2,2.88899794229721,0.07407679294231924,0.0,2.6965443206862885,3.081451563908131],"wip":[2,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3.0,"rule":"a"}	25	{"rate":[25,3.0069775225730213,0.0261255491341397,0.2270553318551211,2.6838639108322226,3.4405125178359355],"wip":[25,3.5,0.0,0.0,3.5,3.5]}
5	22	49	2	2	0	0	x=2.9,rule=a	{"rate":[2,2.7889979422972093,0.07407679294231924,0.0,2.5965443206862884,2.9814515639081307],"wip":[2,3.4,0.0,0.0,3.4,3.4]}	\N	\N	{"x":2.9,"rule":"a"}	0	{}
5	23	49	2	2	0	0	x=2.9,rule=b	{"rate":[2,2.7889979422972093,0.07407679294231924,0.0,2.5965443206862884,2.9814515639081307],"wip":[2,3.4,0.0,0.0,3.4,3.4]}	\N	\N	{"x":2.9,"rule":"b"}	0	{}
6	1	3	1	1	0	0	x=2.8,rule=b	{"rate":[1,2.939742635558595,0.0,0.0,2.939742635558595,2.939742635558595],"wip":[1,3.3,0.0,0.0,3.3,3.3]}	\N	\N	{"x":2.8,"rule":"b"}	0	\N
6	2	3	1	1	0	0	x=1.8,rule=a	{"rate":[1,2.2216948062835984,0.0,0.0,2.2216948062835984,2.2216948062835984],"wip":[1,2.3,0.0,0.0,2.3,2.3]}	\N	\N	{"x":1.8,"rule":"a"}	0	\N
6	3	3	2	2	0	0	x=0.2,rule=b	{"rate":[2,0.054931150711316074,0.01617887506131466,0.0,-0.03501014976103273,0.14487245118366487],"wip":[2,0.7,0.0,0.0,0.7,0.7]}	\N	\N	{"x":0.2,"rule":"b"}	0	\N
6	4	3	1	1	0	0	x=1.7,rule=b	{"rate":[1,1.6029849896978883,0.0,0.0,1.6029849896978883,1.6029849896978883],"wip":[1,2.2,0.0,0.0,2.2,2.2]}	\N	\N	{"x":1.7,"rule":"b"}	0	\N
6	5	4	2	2	0	0	x=2.7,rule=a	{"rate":[2,2.708402133022751,0.03436885365639681,0.0,2.577312748142821,2.839491517902681],"wip":[2,3.2,0.0,0.0,3.2,3.2]}	\N	\N	{"x":2.7,"rule":"a"}	0	\N
6	7	4	1	1	0	0	x=0.7,rule=b	{"rate":[1,0.939982375249682,0.0,0.0,0.939982375249682,0.939982375249682],"wip":[1,1.2,0.0,0.0,1.2,1.2]}	\N	\N	{"x":0.7,"rule":"b"}	0	\N
6	8	4	1	1	0	0	x=2.5,rule=b	{"rate":[1,2.4479154012065836,0.0,0.0,2.4479154012065836,2.4479154012065836],"wip":[1,3.0,0.0,0.0,3.0,3.0]}	\N	\N	{"x":2.5,"rule":"b"}	0	\N
6	9	4	2	2	0	0	x=2.2,rule=a	{"rate":[2,2.0192314628994135,0.024346060898962636,0.0,1.9089000056921361,2.1295629201066912],"wip":[2,2.7,0.0,0.0,2.7,2.7]}	\N	\N	{"x":2.2,"rule":"a"}	0	\N
6	10	4	1	1	0	0	x=1.1,rule=b	{"rate":[1,0.9462361102925205,0.0,0.0,0.9462361102925205,0.9462361102925205],"wip":[1,1.6,0.0,0.0,1.6,1.6]}	\N	\N	{"x":1.1,"rule":"b"}	0	\N
6	11	4	1	1	0	0	x=0.3,rule=a	{"rate":[1,0.39935096223266564,0.0,0.0,0.39935096223266564,0.39935096223266564],"wip":[1,0.8,0.0,0.0,0.8,0.8]}	\N	\N	{"x":0.3,"rule":"a"}	0	\N
6	12	4	1	1	0	0	x=0.6,rule=a	{"rate":[1,0.6903196496919976,0.0,0.0,0.6903196496919976,0.6903196496919976],"wip":[1,1.1,0.0,0.0,1.1,1.1]}	\N	\N	{"x":0.6,"rule":"a"}	0	\N
6	6	5	2	2	0	0	x=2.2,rule=b	{"rate":[2,2.2026764976939788,0.0011172873836618367,0.0,2.179040853174928,2.226312142213029],"wip":[2,2.7,0.0,0.0,2.7,2.7]}	\N	\N	{"x":2.2,"rule":"b"}	0	\N
6	14	5	1	1	0	0	x=3.0,rule=a	{"rate":[1,3.0915668943339765,0.0,0.0,3.0915668943339765,3.0915668943339765],"wip":[1,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3.0,"rule":"a"}	0	\N
6	15	5	1	1	0	0	x=1.4,rule=a	{"rate":[1,1.2146642389811355,0.0,0.0,1.2146642389811355,1.2146642389811355],"wip":[1,1.9,0.0,0.0,1.9,1.9]}	\N	\N	{"x":1.4,"rule":"a"}	0	\N
6	16	5	1	1	0	0	x=1.3,rule=b	{"rate":[1,1.3153382778164981,0.0,0.0,1.3153382778164981,1.3153382778164981],"wip":[1,1.8,0.0,0.0,1.8,1.8]}	\N	\N	{"x":1.3,"rule":"b"}	0	\N
6	17	5	1	1	0	0	x=2.5,rule=a	{"rate":[1,2.3453480863927756,0.0,0.0,2.3453480863927756,2.3453480863927756],"wip":[1,3.0,0.0,0.0,3.0,3.0]}	\N	\N	{"x":2.5,"rule":"a"}	0	\N
6	18	5	1	1	0	0	x=0.9,rule=b	{"rate":[1,1.0522013251146767,0.0,0.0,1.0522013251146767,1.0522013251146767],"wip":[1,1.4,0.0,0.0,1.4,1.4]}	\N	\N	{"x":0.9,"rule":"b"}	0	\N
6	19	5	1	1	0	0	x=2.1,rule=b	{"rate":[1,2.160111249263475,0.0,0.0,2.160111249263475,2.160111249263475],"wip":[1,2.6,0.0,0.0,2.6,2.6]}	\N	\N	{"x":2.1,"rule":"b"}	0	\N
6	0	8	14	14	0	0	x=1.0,rule=a	{"rate":[13,1.040593169628913,0.049183230968755494,-0.45069738025583106,0.6768594986550116,1.2667410050647132],"wip":[13,1.5,0.0,0.0,1.5,1.5]}	\N	\N	{"x":1.0,"rule":"a"}	1	{"rate":[1,0.8081699488442486,0.0,0.0,0.8081699488442486,0.8081699488442486],"wip":[1,1.5,0.0,0.0,1.5,1.5]}
6	13	8	12	12	0	0	x=3.0,rule=b	{"rate":[11,2.872699681919434,0.0354001567309265,-0.4313265255601213,2.527181464823382,3.0853229978153336],"wip":[11,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3.0,"rule":"b"}	1	{"rate":[1,3.227520902930718,0.0,0.0,3.227520902930718,3.227520902930718],"wip":[1,3.5,0.0,0.0,3.5,3.5]}
8	0	1	0	0	0	0	a	{}	\N	\N	{}	0	\N
8	1	1	0	0	0	0	b	{}	\N	\N	{}	0	\N
8	2	1	0	0	0	0	c	{}	\N	\N	{}	0	\N
\.


--
-- Data for Name: experiments; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.experiments (id, name, nonce, fingerprint, settings, progress, created_at, version, staging, staged_until) FROM stdin;
7	shift	6ba412d2cc3d4f1eaf46b9993239ec7d	7c1f952732c3a15b3cac60aee03191b5d818d0ad185ca9b0e0cb0ac0576ca348	{"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":48,"indifference":0.0,"stop":null,"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":"rate","constraints":[],"select":1,"common_random_numbers":false,"outputs":{},"space":{"x":{"min":0,"max":3,"step":0.1},"rule":["a","b"]},"where":["x != 2"],"search":true,"series":"line","context":{"load":2},"deadline":"2999-01-01T00:00:00Z","baseline":{"design":"x=1.0,rule=a","params":null,"margin":0.1},"webhook":null}	{"initial_designs":1,"design_count":2,"state":"running","finish_reason":null,"ended_by":null,"observed":0,"observations":0,"failures":0,"checkpoints":0,"checkpoint_observed":0,"spare_seeds":0,"summaries":false,"outputs":[],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":0.0,"finalists":null,"leaders":[1],"tuned_at":48,"kernels":[[0.6588,-7.1588,-0.029,2.263,-0.5005,-4.0101,-4.9943,-7.0]],"hoped":[1],"era":0,"baseline":0,"first_result_at":null,"decision":null}	1798109331.503626	1	\N	\N
1	plain	28d0f07a007cf516494c27791e42d0f8	575867af53d3b302ce4d0966175cdeab62b6550153bbd02877433940b221350e	{"goal":"maximize","procedure":"aeoc-b","tails":"student","initial_samples":2,"budget":null,"indifference":0.0,"stop":null,"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":null,"constraints":[],"select":1,"common_random_numbers":false,"outputs":{},"space":null,"where":[],"search":false,"series":null,"context":{},"deadline":null,"baseline":null,"webhook":null}	{"initial_designs":4,"design_count":4,"state":"running","finish_reason":null,"ended_by":null,"observed":34,"observations":5,"failures":0,"checkpoints":2,"checkpoint_observed":34,"spare_seeds":0,"summaries":true,"outputs":["value"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798109328.532244,"finalists":null,"leaders":[],"tuned_at":0,"kernels":[],"hoped":[],"era":null,"baseline":null,"first_result_at":1798109328.503133,"decision":null}	1798109328.41165	4	\N	\N
5	finalists	b4da26725fb475aa602267327107b05b	f58f889f65b01623571f30137b206e99153503d30b303f0a8a192ab829996d9a	{"goal":"maximize","procedure":"aeoc-b","tails":"student","initial_samples":2,"budget":120,"indifference":0.0,"stop":null,"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":"rate","constraints":[],"select":1,"common_random_numbers":true,"outputs":{},"space":{"x":{"min":0,"max":3,"step":0.1},"rule":["a","b"]},"where":["x != 2"],"search":true,"series":null,"context":{},"deadline":null,"baseline":null,"webhook":null}	{"initial_designs":0,"design_count":24,"state":"running","finish_reason":null,"ended_by":null,"observed":96,"observations":96,"failures":0,"checkpoints":24,"checkpoint_observed":96,"spare_seeds":84,"summaries":false,"outputs":["rate","wip"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798109330.993811,"finalists":[21,4,22,23,10,20],"leaders":[21],"tuned_at":80,"kernels":[[0.642,-7.6588,-0.1091,2.4442]],"hoped":[],"era":null,"baseline":null,"first_result_at":1798109329.540701,"decision":null}	1798109329.484221	49	\N	\N
9	farm	89a03ba9c9e80b108630ded2736dcab2	223c2c5628490b2c6f43ba57b6023c1b3c21d20217fc5f907e41cc2cc1102c09	{"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":null,"indifference":0.5,"stop":{"confidence":0.9,"pgs":null,"apcs_b":null,"apcs_s":null,"aeoc_b":null},"lease_seconds":0.001,"max_pending":null,"seed":1,"objective":"rate","constraints":[{"output":"wip","max":3.0,"min":null,"tolerance":0.1}],"select":1,"common_random_numbers":true,"outputs":{},"space":null,"where":[],"search":false,"series":null,"context":{},"deadline":null,"baseline":null,"webhook":null}	{"initial_designs":3,"design_count":3,"state":"paused","finish_reason":null,"ended_by":null,"observed":10,"observations":10,"failures":1,"checkpoints":1,"checkpoint_observed":10,"spare_seeds":0,"summaries":false,"outputs":["rate","wip"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798109331.943305,"finalists":null,"leaders":[],"tuned_at":0,"kernels":[],"hoped":[],"era":null,"baseline":null,"first_result_at":1798109331.943305,"decision":null}	1798109331.582694	5	\N	\N
3	told	76a85af7a99719b9205499a66af706f1	6c35dd2d549f28d2ea9a0cf964032779f1d9d5d6bac91e2185451c5a8a7ca0d2	{"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":null,"indifference":0.5,"stop":{"confidence":0.9,"pgs":null,"apcs_b":null,"apcs_s":null,"aeoc_b":null},"lease_seconds":0.001,"max_pending":null,"seed":1,"objective":"rate","constraints":[],"select":1,"common_random_numbers":false,"outputs":{"rate":{"range":[0.0,3.0],"exact":null},"wip":{"range":null,"exact":true}},"space":null,"where":[],"search":false,"series":null,"context":{},"deadline":null,"baseline":null,"webhook":null}	{"initial_designs":3,"design_count":3,"state":"paused","finish_reason":null,"ended_by":null,"observed":11,"observations":11,"failures":0,"checkpoints":1,"checkpoint_observed":11,"spare_seeds":0,"summaries":false,"outputs":["rate","wip"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798109328.889555,"finalists":null,"leaders":[],"tuned_at":0,"kernels":[],"hoped":[],"era":null,"baseline":null,"first_result_at":1798109328.889555,"decision":null}	1798109328.842145	4	\N	\N
2	finished	9fe7527278dbe289f662e4c9e196e519	2bdbf69be583f14f2ba27f3618d24ba8502d49b83631f0c212e49b0f9fea3275	{"goal":"maximize","procedure":"kn","tails":"student","initial_samples":5,"budget":null,"indifference":0.5,"stop":{"confidence":0.9,"pgs":null,"apcs_b":null,"apcs_s":null,"aeoc_b":null},"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":"rate","constraints":[],"select":1,"common_random_numbers":false,"outputs":{},"space":null,"where":[],"search":false,"series":null,"context":{},"deadline":null,"baseline":null,"webhook":null}	{"initial_designs":3,"design_count":3,"state":"finished","finish_reason":"confidence","ended_by":null,"observed":15,"observations":15,"failures":0,"checkpoints":15,"checkpoint_observed":15,"spare_seeds":0,"summaries":false,"outputs":["rate","wip"],"certified":[2],"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798109328.817355,"finalists":null,"leaders":[],"tuned_at":0,"kernels":[],"hoped":[],"era":null,"baseline":null,"first_result_at":1798109328.601983,"decision":{"selected":["x=3"],"design":"x=3","params":{"x":3},"recommendation":null,"ended_by":"confidence","observed":15,"decided_at":"2026-12-24T10:48:48.817000Z"}}	1798109328.571532	17	\N	\N
4	searching	cc7f10fc6fbad81117cacf3c79a5cff6	0d6e8754bebf52eeeb15f25ba55f18aad0fbdac5720632a545620faac6953ecf	{"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":120,"indifference":0.0,"stop":null,"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":"rate","constraints":[],"select":1,"common_random_numbers":true,"outputs":{},"space":{"x":{"min":0,"max":3,"step":0.1},"rule":["a","b"]},"where":["x != 2"],"search":true,"series":null,"context":{},"deadline":null,"baseline":null,"webhook":null}	{"initial_designs":0,"design_count":22,"state":"running","finish_reason":null,"ended_by":null,"observed":32,"observations":32,"failures":0,"checkpoints":8,"checkpoint_observed":32,"spare_seeds":32,"summaries":false,"outputs":["rate","wip"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798109329.460565,"finalists":null,"leaders":[21],"tuned_at":32,"kernels":[[0.4858,-7.5267,-0.1342,2.0886]],"hoped":[],"era":null,"baseline":null,"first_result_at":1798109329.011559,"decision":null}	1798109328.932802	17	\N	\N
6	decided	8708a6d71b3f5592da570e0d4a654df2	751abfe377ad42ce47c45f887f73e6cacf5e24ec996847c7612affd2716e9f19	{"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":48,"indifference":0.0,"stop":null,"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":"rate","constraints":[],"select":1,"common_random_numbers":false,"outputs":{},"space":{"x":{"min":0,"max":3,"step":0.1},"rule":["a","b"]},"where":["x != 2"],"search":true,"series":"line","context":{"load":1},"deadline":null,"baseline":{"design":"x=1.0,rule=a","params":null,"margin":0.1},"webhook":null}	{"initial_designs":1,"design_count":20,"state":"finished","finish_reason":"budget","ended_by":null,"observed":48,"observations":48,"failures":0,"checkpoints":6,"checkpoint_observed":48,"spare_seeds":24,"summaries":false,"outputs":["rate","wip"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798109331.391502,"finalists":[13,0],"leaders":[13],"tuned_at":48,"kernels":[[0.6124,-7.3342,-0.0556,2.1881]],"hoped":[],"era":0,"baseline":0,"first_result_at":1798109331.131537,"decision":{"selected":["x=3.0,rule=b"],"design":"x=3.0,rule=b","params":{"x":3.0,"rule":"b"},"recommendation":{"action":"switch","design":"x=3.0,rule=b","params":{"x":3.0,"rule":"b"},"gain":1.8321065122905211,"interval":[1.4187027415755267,2.2565134513163874],"challenger":"x=3.0,rule=b"},"ended_by":"budget","observed":48,"decided_at":"2026-12-24T10:48:51.392000Z"}}	1798109331.067329	8	\N	\N
8	told-of	85d3a001ee3434e35642b0304e3884bf	bb653b5d31669ddb5006d9e60db5da017e6b9b45bcb975e32632a46f8be35512	{"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":null,"indifference":0.0,"stop":null,"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":null,"constraints":[],"select":1,"common_random_numbers":false,"outputs":{},"space":null,"where":[],"search":false,"series":null,"context":{},"deadline":0.001,"baseline":null,"webhook":"http://127.0.0.1:29213/nowhere"}	{"initial_designs":3,"design_count":3,"state":"finished","finish_reason":"budget","ended_by":"deadline","observed":0,"observations":0,"failures":0,"checkpoints":0,"checkpoint_observed":0,"spare_seeds":0,"summaries":false,"outputs":[],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":0.0,"finalists":null,"leaders":[],"tuned_at":0,"kernels":[],"hoped":[],"era":null,"baseline":null,"first_result_at":null,"decision":{"selected":[],"design":null,"params":null,"recommendation":null,"ended_by":"deadline","observed":0,"decided_at":"2026-12-24T10:48:51.553000Z"}}	1798109331.519458	2	\N	\N
\.


--
-- Data for Name: failures; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.failures (experiment, sequence, design, replication, seed, failed_at, worker, reason) FROM stdin;
9	1	1	1	1404125192	1798109331.987193	node-1	no licence
\.


--
-- Data for Name: history; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.history (experiment, sequence, observed, mean, recorded_at, best, measures) FROM stdin;
1	1	4	5.5	1798109328.503133	b	\N
1	2	34	1000000000.1	1798109328.532244	Größe	\N
2	1	1	1.0814515639081308	1798109328.601983	x=1	\N
2	2	2	1.6965443206862885	1798109328.625922	x=2	\N
2	3	3	3.326300474833932	1798109328.63781	x=3	\N
2	4	4	3.326300474833932	1798109328.653792	x=3	\N
2	5	5	3.326300474833932	1798109328.669544	x=3	\N
2	6	6	3.2098993879156237	1798109328.685761	x=3	{"apcs_b":0.9653548439614777,"apcs_s":0.9656309968869222,"aeoc_b":0.2487858405279121,"pgs":0.9769908158895501,"log_error_bound":-3.362597359986762,"progress":0.0,"contender_count":3}
2	7	7	3.2098993879156237	1798109328.697797	x=3	{"apcs_b":0.9750706296571493,"apcs_s":0.9751309632953703,"aeoc_b":0.054617836611725555,"pgs":0.9848303249587897,"log_error_bound":-3.6917086387712206,"progress":0.0,"contender_count":3}
2	8	8	3.2098993879156237	1798109328.716607	x=3	{"apcs_b":0.9923586738726624,"apcs_s":0.9923720512991346,"aeoc_b":0.010359008273855521,"pgs":0.9963131992051031,"log_error_bound":-4.874184113989777,"progress":0.0,"contender_count":3}
2	9	9	3.0335565251038115	1798109328.730281	x=3	{"apcs_b":0.990171329423061,"apcs_s":0.9901858891117383,"aeoc_b":0.005549090140433604,"pgs":0.9969629026641263,"log_error_bound":-4.622451595379069,"progress":0.0,"contender_count":3}
2	10	10	3.0335565251038115	1798109328.745549	x=3	{"apcs_b":0.9906636124844914,"apcs_s":0.9906742283608029,"aeoc_b":0.004784884549291179,"pgs":0.9972606476757626,"log_error_bound":-4.673835877199862,"progress":0.0,"contender_count":3}
2	11	11	3.0335565251038115	1798109328.757523	x=3	{"apcs_b":0.9946438722909778,"apcs_s":0.9946492138540456,"aeoc_b":0.003079651139109353,"pgs":0.9983227641287702,"log_error_bound":-5.229514007333264,"progress":0.0,"contender_count":3}
2	12	12	3.0098925491197877	1798109328.773308	x=3	{"apcs_b":0.9987879545159921,"apcs_s":0.9987879812025084,"aeoc_b":0.0003346247487006163,"pgs":0.9998113137047823,"log_error_bound":-6.71544586397982,"progress":0.0,"contender_count":3}
2	13	13	3.0098925491197877	1798109328.785516	x=3	{"apcs_b":0.998779306004146,"apcs_s":0.9987793429790405,"aeoc_b":0.0003401970917165309,"pgs":0.9998078025906981,"log_error_bound":-6.70833573290961,"progress":0.0,"contender_count":3}
2	14	14	3.0098925491197877	1798109328.797567	x=3	{"apcs_b":0.9995825338328418,"apcs_s":0.9995825458422426,"aeoc_b":0.00010117515255278337,"pgs":0.9999493057802301,"log_error_bound":-7.7813070537036975,"progress":0.0,"contender_count":3}
2	15	15	3.0539733071638717	1798109328.817355	x=3	{"apcs_b":0.9998941861194268,"apcs_s":0.9998941861913354,"aeoc_b":0.000020237706236972945,"pgs":0.9999917066933941,"log_error_bound":-9.153828850802162,"progress":1.0,"contender_count":1}
3	1	11	3.0098925491197877	1798109328.889555	x=3	{"apcs_b":0.9987817436265782,"apcs_s":0.9987817777016464,"aeoc_b":0.00033920196606321425,"pgs":0.999808447383437,"log_error_bound":-6.710334644633746,"progress":0.0,"contender_count":3}
4	1	4	1.9397426355585952	1798109329.011559	x=1.8,rule=a	\N
4	2	8	2.902984989697888	1798109329.061226	x=3.0,rule=b	\N
4	3	12	2.902984989697888	1798109329.119205	x=3.0,rule=b	\N
4	4	16	2.902984989697888	1798109329.191076	x=3.0,rule=b	\N
4	5	20	2.902984989697888	1798109329.251267	x=3.0,rule=b	\N
4	6	24	2.902984989697888	1798109329.323202	x=3.0,rule=b	\N
4	7	28	2.902984989697888	1798109329.375257	x=3.0,rule=b	\N
4	8	32	2.8961291551896666	1798109329.460565	x=3.0,rule=a	\N
5	1	4	1.9397426355585952	1798109329.540701	x=1.8,rule=a	\N
5	2	8	2.902984989697888	1798109329.601849	x=3.0,rule=b	\N
5	3	12	2.902984989697888	1798109329.675052	x=3.0,rule=b	\N
5	4	16	2.902984989697888	1798109329.752061	x=3.0,rule=b	\N
5	5	20	2.902984989697888	1798109329.807154	x=3.0,rule=b	\N
5	6	24	2.902984989697888	1798109329.879446	x=3.0,rule=b	\N
5	7	28	2.902984989697888	1798109329.947273	x=3.0,rule=b	\N
5	8	32	2.8961291551896666	1798109330.030476	x=3.0,rule=a	\N
5	9	36	2.920634235666038	1798109330.079096	x=3.0,rule=a	\N
5	10	40	2.946862984232976	1798109330.117947	x=3.0,rule=a	\N
5	11	44	2.98999253069893	1798109330.179101	x=3.0,rule=a	\N
5	12	48	3.013754406042092	1798109330.208084	x=3.0,rule=a	\N
5	13	52	2.981246946556021	1798109330.275115	x=3.0,rule=a	\N
5	14	56	2.991104925496754	1798109330.310238	x=3.0,rule=a	\N
5	15	60	2.9912338897379476	1798109330.395151	x=3.0,rule=a	\N
5	16	64	2.997446795574421	1798109330.46711	x=3.0,rule=a	\N
5	17	68	3.018411975655674	1798109330.531115	x=3.0,rule=a	\N
5	18	72	3.0170692833297514	1798109330.595852	x=3.0,rule=a	\N
5	19	76	3.009103739470555	1798109330.659208	x=3.0,rule=a	\N
5	20	80	3.0069775225730213	1798109330.74315	x=3.0,rule=a	\N
5	21	84	3.0069775225730213	1798109330.807149	x=3.0,rule=a	\N
5	22	88	3.009841908778218	1798109330.867569	x=3.0,rule=a	\N
5	23	92	2.9773986947279774	1798109330.929954	x=3.0,rule=b	\N
5	24	96	2.9773986947279774	1798109330.993811	x=3.0,rule=b	{"apcs_b":0.5,"apcs_s":0.5,"aeoc_b":0.0,"pgs":0.5,"log_error_bound":-0.6931471805599453}
6	1	8	2.939742635558595	1798109331.131537	x=2.8,rule=b	\N
6	2	16	2.939742635558595	1798109331.182939	x=2.8,rule=b	\N
6	3	24	3.227520902930718	1798109331.232652	x=3.0,rule=b	\N
6	4	32	3.036789705213456	1798109331.279588	x=3.0,rule=b	{"apcs_b":0.9999972932418824,"apcs_s":0.9999972932418824,"aeoc_b":1.2658181382454921e-6,"pgs":0.9999972932418824,"log_error_bound":-12.819758905705747}
6	5	40	2.8823281628589177	1798109331.335293	x=3.0,rule=b	{"apcs_b":0.9999999927954375,"apcs_s":0.9999999927954375,"aeoc_b":1.3658084061043991e-9,"pgs":0.9999999927954375,"log_error_bound":-18.748551328773118}
6	6	48	2.902268117003708	1798109331.391502	x=3.0,rule=b	{"apcs_b":0.9999999999999999,"apcs_s":0.9999999999999999,"aeoc_b":9.076292622213319e-18,"pgs":0.9999999999999999,"log_error_bound":-36.84298424987495}
9	1	10	1.910535421860476	1798109331.943305	x=2	{"apcs_b":0.986373688268485,"apcs_s":0.986373688268485,"aeoc_b":0.005523349775683734,"pgs":0.9965122844978547,"log_error_bound":-4.295752669194206,"progress":0.0,"contender_count":3}
\.


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.idempotency_keys (experiment, key, fingerprint, status, created_at, answer) FROM stdin;
1	991ab2a9df72ff707c538e3009d7289d		200	1798109328.532244	\\x7b227265636f72646564223a33302c226475706c696361746573223a302c227374617465223a2272756e6e696e67227d
\.


--
-- Data for Name: imports; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.imports (experiment, digest, imported_at) FROM stdin;
1	4:77f90998e68dc5a4	1798109328.503133
\.


--
-- Data for Name: leases; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.leases (experiment, design, replication, seed, attempt, failures, leased_at, expires_at, worker, lapses) FROM stdin;
3	0	1	1404125192	1	0	1798109328.867123	1798109328.8681228	\N	0
9	0	1	1404125192	1	0	1798109331.9176	1798109331.9185998	node-1	0
9	1	1	1404125192	1	1	1798109331.9176	\N	node-1	0
\.


--
-- Data for Name: observations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.observations (experiment, sequence, design, replication, count, attempt, seed, value, variance, recorded_at, outputs, worker) FROM stdin;
1	1	0	1	1	\N	\N	1.5	\N	1798109328.503133	\N	\N
1	2	0	2	1	\N	\N	2.5	\N	1798109328.503133	\N	\N
1	3	1	1	1	\N	\N	7.5	\N	1798109328.503133	\N	\N
1	4	1	2	1	\N	\N	3.5	\N	1798109328.503133	\N	\N
1	5	2	1	30	\N	\N	1000000000.1	0.4	1798109328.532244	\N	\N
2	1	0	1	1	1	1404125192	1.0814515639081308	\N	1798109328.601983	{"rate":1.0814515639081308,"wip":1.5}	\N
2	2	1	1	1	1	121141299	1.6965443206862885	\N	1798109328.625922	{"rate":1.6965443206862885,"wip":2.5}	\N
2	3	2	1	1	1	939380573	3.326300474833932	\N	1798109328.63781	{"rate":3.326300474833932,"wip":3.5}	\N
2	4	0	2	1	1	1173638244	1.0211945318352986	\N	1798109328.653792	{"rate":1.0211945318352986,"wip":1.5}	\N
2	5	1	2	1	1	1257111334	2.0868159440922462	\N	1798109328.669544	{"rate":2.0868159440922462,"wip":2.5}	\N
2	6	2	2	1	1	1470275311	3.0934983009973154	\N	1798109328.685761	{"rate":3.0934983009973154,"wip":3.5}	\N
2	7	0	3	1	1	1814217157	0.8334481834228544	\N	1798109328.697797	{"rate":0.8334481834228544,"wip":1.5}	\N
2	8	1	3	1	1	1914317657	2.2610707824644267	\N	1798109328.716607	{"rate":2.2610707824644267,"wip":2.5}	\N
2	9	2	3	1	1	36452018	2.680870799480187	\N	1798109328.730281	{"rate":2.680870799480187,"wip":3.5}	\N
2	10	0	4	1	1	1692395124	0.7173225247543236	\N	1798109328.745549	{"rate":0.7173225247543236,"wip":1.5}	\N
2	11	1	4	1	1	189647491	1.5364794199590515	\N	1798109328.757523	{"rate":1.5364794199590515,"wip":2.5}	\N
2	12	2	4	1	1	846164042	2.938900621167716	\N	1798109328.773308	{"rate":2.938900621167716,"wip":3.5}	\N
2	13	0	5	1	1	1665573293	1.0848028448063896	\N	1798109328.785516	{"rate":1.0848028448063896,"wip":1.5}	\N
2	14	1	5	1	1	1325855401	2.021065927815766	\N	1798109328.797567	{"rate":2.021065927815766,"wip":2.5}	\N
2	15	2	5	1	1	1486838338	3.230296339340208	\N	1798109328.817355	{"rate":3.230296339340208,"wip":3.5}	\N
3	1	1	1	1	1	121141299	1.6965443206862885	\N	1798109328.889555	{"rate":1.6965443206862885,"wip":2.5}	\N
3	2	2	1	1	1	939380573	3.326300474833932	\N	1798109328.889555	{"rate":3.326300474833932,"wip":3.5}	\N
3	3	0	2	1	1	1173638244	1.0211945318352986	\N	1798109328.889555	{"rate":1.0211945318352986,"wip":1.5}	\N
3	4	1	2	1	1	1257111334	2.0868159440922462	\N	1798109328.889555	{"rate":2.0868159440922462,"wip":2.5}	\N
3	5	2	2	1	1	1470275311	3.0934983009973154	\N	1798109328.889555	{"rate":3.0934983009973154,"wip":3.5}	\N
3	6	0	3	1	1	1814217157	0.8334481834228544	\N	1798109328.889555	{"rate":0.8334481834228544,"wip":1.5}	\N
3	7	1	3	1	1	1914317657	2.2610707824644267	\N	1798109328.889555	{"rate":2.2610707824644267,"wip":2.5}	\N
3	8	2	3	1	1	36452018	2.680870799480187	\N	1798109328.889555	{"rate":2.680870799480187,"wip":3.5}	\N
3	9	0	4	1	1	1692395124	0.7173225247543236	\N	1798109328.889555	{"rate":0.7173225247543236,"wip":1.5}	\N
3	10	1	4	1	1	189647491	1.5364794199590515	\N	1798109328.889555	{"rate":1.5364794199590515,"wip":2.5}	\N
3	11	2	4	1	1	846164042	2.938900621167716	\N	1798109328.889555	{"rate":2.938900621167716,"wip":3.5}	\N
4	1	0	1	1	1	1057612593	1.2081699488442486	\N	1798109329.011559	{"rate":1.2081699488442486,"wip":1.9}	\N
4	2	1	1	1	1	349084283	1.9397426355585952	\N	1798109329.011559	{"rate":1.9397426355585952,"wip":2.3}	\N
4	3	2	1	1	1	1959221003	0.6216948062835984	\N	1798109329.011559	{"rate":0.6216948062835984,"wip":0.7}	\N
4	4	3	1	1	1	1959388987	1.8448724511836647	\N	1798109329.011559	{"rate":1.8448724511836647,"wip":2.4}	\N
4	5	3	2	1	1	561296819	1.664989850238967	\N	1798109329.061226	{"rate":1.664989850238967,"wip":2.4}	\N
4	6	4	1	1	1	1568866165	2.902984989697888	\N	1798109329.061226	{"rate":2.902984989697888,"wip":3.5}	\N
4	7	5	1	1	1	1326252176	1.2394915179026806	\N	1798109329.061226	{"rate":1.2394915179026806,"wip":1.6}	\N
4	8	6	1	1	1	94869319	1.0263121422130288	\N	1798109329.061226	{"rate":1.0263121422130288,"wip":1.5}	\N
4	9	7	1	1	1	821667756	0.939982375249682	\N	1798109329.119205	{"rate":0.939982375249682,"wip":1.2}	\N
4	10	5	2	1	1	1511358739	0.9773127481428208	\N	1798109329.119205	{"rate":0.9773127481428208,"wip":1.6}	\N
4	11	8	1	1	1	134476463	2.4479154012065836	\N	1798109329.119205	{"rate":2.4479154012065836,"wip":3.0}	\N
4	12	9	1	1	1	1227873402	2.1295629201066912	\N	1798109329.119205	{"rate":2.1295629201066912,"wip":2.7}	\N
4	13	10	1	1	1	45440744	2.6462361102925205	\N	1798109329.191076	{"rate":2.6462361102925205,"wip":3.3}	\N
4	14	11	1	1	1	1535583289	0.29935096223266566	\N	1798109329.191076	{"rate":0.29935096223266566,"wip":0.7}	\N
4	15	1	2	1	1	1766083071	1.508900005692136	\N	1798109329.191076	{"rate":1.508900005692136,"wip":2.3}	\N
4	16	12	1	1	1	1086677748	1.6903196496919977	\N	1798109329.191076	{"rate":1.6903196496919977,"wip":2.1}	\N
4	17	13	1	1	1	1263835092	2.327520902930718	\N	1798109329.251267	{"rate":2.327520902930718,"wip":2.6}	\N
4	18	14	1	1	1	793154148	0.7915668943339766	\N	1798109329.251267	{"rate":0.7915668943339766,"wip":1.2}	\N
4	19	15	1	1	1	26046167	1.2146642389811355	\N	1798109329.251267	{"rate":1.2146642389811355,"wip":1.9}	\N
4	20	7	2	1	1	1404132948	0.6790408531749277	\N	1798109329.251267	{"rate":0.6790408531749277,"wip":1.2}	\N
4	21	16	1	1	1	254873315	0.915338277816498	\N	1798109329.323202	{"rate":0.915338277816498,"wip":1.4}	\N
4	22	17	1	1	1	455980641	2.4453480863927757	\N	1798109329.323202	{"rate":2.4453480863927757,"wip":3.1}	\N
4	23	18	1	1	1	1278641393	0.15220132511467677	\N	1798109329.323202	{"rate":0.15220132511467677,"wip":0.5}	\N
4	24	19	1	1	1	1246361178	2.760111249263475	\N	1798109329.323202	{"rate":2.760111249263475,"wip":3.2}	\N
4	25	0	2	1	1	173802338	1.712736747579177	\N	1798109329.375257	{"rate":1.712736747579177,"wip":1.9}	\N
4	26	13	2	1	1	2008688561	1.97915907123398	\N	1798109329.375257	{"rate":1.97915907123398,"wip":2.6}	\N
4	27	2	2	1	1	154178441	-0.03125231707833093	\N	1798109329.375257	{"rate":-0.03125231707833093,"wip":0.7}	\N
4	28	16	2	1	1	1933378728	1.1862531697610845	\N	1798109329.375257	{"rate":1.1862531697610845,"wip":1.4}	\N
4	29	20	1	1	1	1920052831	2.7989688935156503	\N	1798109329.460565	{"rate":2.7989688935156503,"wip":3.3}	\N
4	30	21	1	1	1	1994605913	2.775314274942993	\N	1798109329.460565	{"rate":2.775314274942993,"wip":3.5}	\N
4	31	4	2	1	1	1988571329	2.7685551194975355	\N	1798109329.460565	{"rate":2.7685551194975355,"wip":3.5}	\N
4	32	21	2	1	1	1940869592	3.01694403543634	\N	1798109329.460565	{"rate":3.01694403543634,"wip":3.5}	\N
5	1	0	1	1	1	1057612593	1.2081699488442486	\N	1798109329.540701	{"rate":1.2081699488442486,"wip":1.9}	\N
5	2	1	1	1	1	349084283	1.9397426355585952	\N	1798109329.540701	{"rate":1.9397426355585952,"wip":2.3}	\N
5	3	2	1	1	1	1959221003	0.6216948062835984	\N	1798109329.540701	{"rate":0.6216948062835984,"wip":0.7}	\N
5	4	3	1	1	1	1959388987	1.8448724511836647	\N	1798109329.540701	{"rate":1.8448724511836647,"wip":2.4}	\N
5	5	3	2	1	1	561296819	1.664989850238967	\N	1798109329.601849	{"rate":1.664989850238967,"wip":2.4}	\N
5	6	4	1	1	1	1568866165	2.902984989697888	\N	1798109329.601849	{"rate":2.902984989697888,"wip":3.5}	\N
5	7	5	1	1	1	1326252176	1.2394915179026806	\N	1798109329.601849	{"rate":1.2394915179026806,"wip":1.6}	\N
5	8	6	1	1	1	94869319	1.0263121422130288	\N	1798109329.601849	{"rate":1.0263121422130288,"wip":1.5}	\N
5	9	7	1	1	1	821667756	0.939982375249682	\N	1798109329.675052	{"rate":0.939982375249682,"wip":1.2}	\N
5	10	5	2	1	1	1511358739	0.9773127481428208	\N	1798109329.675052	{"rate":0.9773127481428208,"wip":1.6}	\N
5	11	8	1	1	1	134476463	2.4479154012065836	\N	1798109329.675052	{"rate":2.4479154012065836,"wip":3.0}	\N
5	12	9	1	1	1	1227873402	2.1295629201066912	\N	1798109329.675052	{"rate":2.1295629201066912,"wip":2.7}	\N
5	13	10	1	1	1	45440744	2.6462361102925205	\N	1798109329.752061	{"rate":2.6462361102925205,"wip":3.3}	\N
5	14	11	1	1	1	1535583289	0.29935096223266566	\N	1798109329.752061	{"rate":0.29935096223266566,"wip":0.7}	\N
5	15	1	2	1	1	1766083071	1.508900005692136	\N	1798109329.752061	{"rate":1.508900005692136,"wip":2.3}	\N
5	16	12	1	1	1	1086677748	1.6903196496919977	\N	1798109329.752061	{"rate":1.6903196496919977,"wip":2.1}	\N
5	17	13	1	1	1	1263835092	2.327520902930718	\N	1798109329.807154	{"rate":2.327520902930718,"wip":2.6}	\N
5	18	14	1	1	1	793154148	0.7915668943339766	\N	1798109329.807154	{"rate":0.7915668943339766,"wip":1.2}	\N
5	19	15	1	1	1	26046167	1.2146642389811355	\N	1798109329.807154	{"rate":1.2146642389811355,"wip":1.9}	\N
5	20	7	2	1	1	1404132948	0.6790408531749277	\N	1798109329.807154	{"rate":0.6790408531749277,"wip":1.2}	\N
5	21	16	1	1	1	254873315	0.915338277816498	\N	1798109329.879446	{"rate":0.915338277816498,"wip":1.4}	\N
5	22	17	1	1	1	455980641	2.4453480863927757	\N	1798109329.879446	{"rate":2.4453480863927757,"wip":3.1}	\N
5	23	18	1	1	1	1278641393	0.15220132511467677	\N	1798109329.879446	{"rate":0.15220132511467677,"wip":0.5}	\N
5	24	19	1	1	1	1246361178	2.760111249263475	\N	1798109329.879446	{"rate":2.760111249263475,"wip":3.2}	\N
5	25	0	2	1	1	173802338	1.712736747579177	\N	1798109329.947273	{"rate":1.712736747579177,"wip":1.9}	\N
5	26	13	2	1	1	2008688561	1.97915907123398	\N	1798109329.947273	{"rate":1.97915907123398,"wip":2.6}	\N
5	27	2	2	1	1	154178441	-0.03125231707833093	\N	1798109329.947273	{"rate":-0.03125231707833093,"wip":0.7}	\N
5	28	16	2	1	1	1933378728	1.1862531697610845	\N	1798109329.947273	{"rate":1.1862531697610845,"wip":1.4}	\N
5	29	20	1	1	1	1920052831	2.7989688935156503	\N	1798109330.030476	{"rate":2.7989688935156503,"wip":3.3}	\N
5	30	21	1	1	1	1994605913	2.775314274942993	\N	1798109330.030476	{"rate":2.775314274942993,"wip":3.5}	\N
5	31	4	2	1	1	1988571329	2.7685551194975355	\N	1798109330.030476	{"rate":2.7685551194975355,"wip":3.5}	\N
5	32	21	2	1	1	1940869592	3.01694403543634	\N	1798109330.030476	{"rate":3.01694403543634,"wip":3.5}	\N
5	33	4	3	1	1	2070092707	2.9650089154265387	\N	1798109330.079096	{"rate":2.9650089154265387,"wip":3.5}	\N
5	34	21	3	1	1	961734081	2.6838639108322226	\N	1798109330.079096	{"rate":2.6838639108322226,"wip":3.5}	\N
5	35	4	4	1	1	1222796228	2.7785167218707816	\N	1798109330.079096	{"rate":2.7785167218707816,"wip":3.5}	\N
5	36	21	4	1	1	1777497818	3.2064147214525964	\N	1798109330.079096	{"rate":3.2064147214525964,"wip":3.5}	\N
5	37	21	5	1	1	736699420	2.8966152119235313	\N	1798109330.117947	{"rate":2.8966152119235313,"wip":3.5}	\N
5	38	4	5	1	1	1797261103	2.856203940453836	\N	1798109330.117947	{"rate":2.856203940453836,"wip":3.5}	\N
5	39	21	6	1	1	1632399882	3.1020257508101725	\N	1798109330.117947	{"rate":3.1020257508101725,"wip":3.5}	\N
5	40	4	6	1	1	2038182708	3.0460359648702635	\N	1798109330.117947	{"rate":3.0460359648702635,"wip":3.5}	\N
5	41	21	7	1	1	1970797116	3.075482498441566	\N	1798109330.179101	{"rate":3.075482498441566,"wip":3.5}	\N
5	42	21	8	1	1	1155239653	3.0713883555262536	\N	1798109330.179101	{"rate":3.0713883555262536,"wip":3.5}	\N
5	43	4	7	1	1	1787178661	2.9182473977663608	\N	1798109330.179101	{"rate":2.9182473977663608,"wip":3.5}	\N
5	44	21	9	1	1	813608811	3.0818840169246946	\N	1798109330.179101	{"rate":3.0818840169246946,"wip":3.5}	\N
5	45	4	8	1	1	595471461	3.1115470190341803	\N	1798109330.208084	{"rate":3.1115470190341803,"wip":3.5}	\N
5	46	4	9	1	1	18758079	2.910260125741739	\N	1798109330.208084	{"rate":2.910260125741739,"wip":3.5}	\N
5	47	21	10	1	1	1738446197	3.2276112841305507	\N	1798109330.208084	{"rate":3.2276112841305507,"wip":3.5}	\N
5	48	4	10	1	1	763442149	3.2774884923026018	\N	1798109330.208084	{"rate":3.2774884923026018,"wip":3.5}	\N
5	49	21	11	1	1	1803099697	2.701844007461629	\N	1798109330.275115	{"rate":2.701844007461629,"wip":3.5}	\N
5	50	4	11	1	1	267074791	3.1472426404454956	\N	1798109330.275115	{"rate":3.1472426404454956,"wip":3.5}	\N
5	51	21	12	1	1	1282618286	2.9728943382294752	\N	1798109330.275115	{"rate":2.9728943382294752,"wip":3.5}	\N
5	52	21	13	1	1	1060676978	2.943927899116258	\N	1798109330.275115	{"rate":2.943927899116258,"wip":3.5}	\N
5	53	4	12	1	1	492591991	2.810874743556286	\N	1798109330.310238	{"rate":2.810874743556286,"wip":3.5}	\N
5	54	4	13	1	1	261273851	2.7320738948507324	\N	1798109330.310238	{"rate":2.7320738948507324,"wip":3.5}	\N
5	55	21	14	1	1	578935107	3.119258651726278	\N	1798109330.310238	{"rate":3.119258651726278,"wip":3.5}	\N
5	56	4	14	1	1	1015257091	3.1203675166735545	\N	1798109330.310238	{"rate":3.1203675166735545,"wip":3.5}	\N
5	57	21	15	1	1	345619546	2.9503867937120747	\N	1798109330.395151	{"rate":2.9503867937120747,"wip":3.5}	\N
5	58	4	15	1	1	1393449255	2.9815549089904705	\N	1798109330.395151	{"rate":2.9815549089904705,"wip":3.5}	\N
5	59	21	16	1	1	1108484624	3.033886485140531	\N	1798109330.395151	{"rate":3.033886485140531,"wip":3.5}	\N
5	60	4	16	1	1	531135680	2.9104545543170888	\N	1798109330.395151	{"rate":2.9104545543170888,"wip":3.5}	\N
5	61	21	17	1	1	878379629	3.0980926329830862	\N	1798109330.46711	{"rate":3.0980926329830862,"wip":3.5}	\N
5	62	4	17	1	1	448681745	3.054357681411705	\N	1798109330.46711	{"rate":3.054357681411705,"wip":3.5}	\N
5	63	21	18	1	1	157555890	2.996207451549328	\N	1798109330.46711	{"rate":2.996207451549328,"wip":3.5}	\N
5	64	4	18	1	1	1241842825	3.37851946031203	\N	1798109330.46711	{"rate":3.37851946031203,"wip":3.5}	\N
5	65	4	19	1	1	577197295	2.846948730440355	\N	1798109330.531115	{"rate":2.846948730440355,"wip":3.5}	\N
5	66	21	19	1	1	1896522900	3.4405125178359355	\N	1798109330.531115	{"rate":3.4405125178359355,"wip":3.5}	\N
5	67	4	20	1	1	399702259	2.7585279612829487	\N	1798109330.531115	{"rate":2.7585279612829487,"wip":3.5}	\N
5	68	21	20	1	1	1252764718	2.9736846749379664	\N	1798109330.531115	{"rate":2.9736846749379664,"wip":3.5}	\N
5	69	4	21	1	1	1326712301	3.168115231142888	\N	1798109330.595852	{"rate":3.168115231142888,"wip":3.5}	\N
5	70	21	21	1	1	1124850839	2.9799749862655607	\N	1798109330.595852	{"rate":2.9799749862655607,"wip":3.5}	\N
5	71	4	22	1	1	123637808	3.043449818392866	\N	1798109330.595852	{"rate":3.043449818392866,"wip":3.5}	\N
5	72	21	22	1	1	1342288469	3.027309733875495	\N	1798109330.595852	{"rate":3.027309733875495,"wip":3.5}	\N
5	73	4	23	1	1	936319275	2.8091853503626196	\N	1798109330.659208	{"rate":2.8091853503626196,"wip":3.5}	\N
5	74	4	24	1	1	1057521976	3.2304904020088276	\N	1798109330.659208	{"rate":3.2304904020088276,"wip":3.5}	\N
5	75	21	23	1	1	1425182560	2.8338617745682333	\N	1798109330.659208	{"rate":2.8338617745682333,"wip":3.5}	\N
5	76	4	25	1	1	2018554192	2.8022531402473225	\N	1798109330.659208	{"rate":2.8022531402473225,"wip":3.5}	\N
5	77	21	24	1	1	813475399	2.991445249459474	\N	1798109330.74315	{"rate":2.991445249459474,"wip":3.5}	\N
5	78	4	26	1	1	198408356	2.846593105821829	\N	1798109330.74315	{"rate":2.846593105821829,"wip":3.5}	\N
5	79	21	25	1	1	1855662169	2.97360680704329	\N	1798109330.74315	{"rate":2.97360680704329,"wip":3.5}	\N
5	80	4	27	1	1	1743369659	3.50692310368862	\N	1798109330.74315	{"rate":3.50692310368862,"wip":3.5}	\N
5	81	4	28	1	1	1248816866	2.9714232941272876	\N	1798109330.807149	{"rate":2.9714232941272876,"wip":3.5}	\N
5	82	4	29	1	1	1596927517	2.99419435331903	\N	1798109330.807149	{"rate":2.99419435331903,"wip":3.5}	\N
5	83	4	30	1	1	1525788951	3.0153712201509872	\N	1798109330.807149	{"rate":3.0153712201509872,"wip":3.5}	\N
5	84	4	31	1	1	84338336	2.8123912432241625	\N	1798109330.807149	{"rate":2.8123912432241625,"wip":3.5}	\N
5	85	4	32	1	1	1404125192	3.081451563908131	\N	1798109330.867569	{"rate":3.081451563908131,"wip":3.5}	\N
5	86	10	2	1	1	1404125192	2.8814515639081306	\N	1798109330.867569	{"rate":2.8814515639081306,"wip":3.3}	\N
5	87	20	2	1	1	1404125192	2.8814515639081306	\N	1798109330.867569	{"rate":2.8814515639081306,"wip":3.3}	\N
5	88	21	26	1	1	1404125192	3.081451563908131	\N	1798109330.867569	{"rate":3.081451563908131,"wip":3.5}	\N
5	89	22	1	1	1	1404125192	2.9814515639081307	\N	1798109330.929954	{"rate":2.9814515639081307,"wip":3.4}	\N
5	90	23	1	1	1	1404125192	2.9814515639081307	\N	1798109330.929954	{"rate":2.9814515639081307,"wip":3.4}	\N
5	91	4	33	1	1	121141299	2.6965443206862885	\N	1798109330.929954	{"rate":2.6965443206862885,"wip":3.5}	\N
5	92	10	3	1	1	121141299	2.4965443206862883	\N	1798109330.929954	{"rate":2.4965443206862883,"wip":3.3}	\N
5	93	20	3	1	1	121141299	2.4965443206862883	\N	1798109330.993811	{"rate":2.4965443206862883,"wip":3.3}	\N
5	94	21	27	1	1	121141299	2.6965443206862885	\N	1798109330.993811	{"rate":2.6965443206862885,"wip":3.5}	\N
5	95	22	2	1	1	121141299	2.5965443206862884	\N	1798109330.993811	{"rate":2.5965443206862884,"wip":3.4}	\N
5	96	23	2	1	1	121141299	2.5965443206862884	\N	1798109330.993811	{"rate":2.5965443206862884,"wip":3.4}	\N
6	1	0	1	1	1	1057612593	0.8081699488442486	\N	1798109331.131537	{"rate":0.8081699488442486,"wip":1.5}	\N
6	2	1	1	1	1	349084283	2.939742635558595	\N	1798109331.131537	{"rate":2.939742635558595,"wip":3.3}	\N
6	3	2	1	1	1	1959221003	2.2216948062835984	\N	1798109331.131537	{"rate":2.2216948062835984,"wip":2.3}	\N
6	4	3	1	1	1	1959388987	0.14487245118366487	\N	1798109331.131537	{"rate":0.14487245118366487,"wip":0.7}	\N
6	5	3	2	1	1	561296819	-0.03501014976103273	\N	1798109331.131537	{"rate":-0.03501014976103273,"wip":0.7}	\N
6	6	4	1	1	1	1568866165	1.6029849896978883	\N	1798109331.131537	{"rate":1.6029849896978883,"wip":2.2}	\N
6	7	5	1	1	1	1326252176	2.839491517902681	\N	1798109331.131537	{"rate":2.839491517902681,"wip":3.2}	\N
6	8	6	1	1	1	94869319	2.226312142213029	\N	1798109331.131537	{"rate":2.226312142213029,"wip":2.7}	\N
6	9	7	1	1	1	821667756	0.939982375249682	\N	1798109331.182939	{"rate":0.939982375249682,"wip":1.2}	\N
6	10	5	2	1	1	1511358739	2.577312748142821	\N	1798109331.182939	{"rate":2.577312748142821,"wip":3.2}	\N
6	11	8	1	1	1	134476463	2.4479154012065836	\N	1798109331.182939	{"rate":2.4479154012065836,"wip":3.0}	\N
6	12	9	1	1	1	1227873402	2.1295629201066912	\N	1798109331.182939	{"rate":2.1295629201066912,"wip":2.7}	\N
6	13	10	1	1	1	45440744	0.9462361102925205	\N	1798109331.182939	{"rate":0.9462361102925205,"wip":1.6}	\N
6	14	11	1	1	1	1535583289	0.39935096223266564	\N	1798109331.182939	{"rate":0.39935096223266564,"wip":0.8}	\N
6	15	9	2	1	1	1766083071	1.9089000056921361	\N	1798109331.182939	{"rate":1.9089000056921361,"wip":2.7}	\N
6	16	12	1	1	1	1086677748	0.6903196496919976	\N	1798109331.182939	{"rate":0.6903196496919976,"wip":1.1}	\N
6	17	13	1	1	1	1263835092	3.227520902930718	\N	1798109331.232652	{"rate":3.227520902930718,"wip":3.5}	\N
6	18	14	1	1	1	793154148	3.0915668943339765	\N	1798109331.232652	{"rate":3.0915668943339765,"wip":3.5}	\N
6	19	15	1	1	1	26046167	1.2146642389811355	\N	1798109331.232652	{"rate":1.2146642389811355,"wip":1.9}	\N
6	20	6	2	1	1	1404132948	2.179040853174928	\N	1798109331.232652	{"rate":2.179040853174928,"wip":2.7}	\N
6	21	16	1	1	1	254873315	1.3153382778164981	\N	1798109331.232652	{"rate":1.3153382778164981,"wip":1.8}	\N
6	22	17	1	1	1	455980641	2.3453480863927756	\N	1798109331.232652	{"rate":2.3453480863927756,"wip":3.0}	\N
6	23	18	1	1	1	1278641393	1.0522013251146767	\N	1798109331.232652	{"rate":1.0522013251146767,"wip":1.4}	\N
6	24	19	1	1	1	1246361178	2.160111249263475	\N	1798109331.232652	{"rate":2.160111249263475,"wip":2.6}	\N
6	25	0	2	1	1	1404125192	1.0814515639081308	\N	1798109331.279588	{"rate":1.0814515639081308,"wip":1.5}	\N
6	26	13	2	1	1	951511969	2.779167350971505	\N	1798109331.279588	{"rate":2.779167350971505,"wip":3.5}	\N
6	27	0	3	1	1	1043598954	1.2667410050647132	\N	1798109331.279588	{"rate":1.2667410050647132,"wip":1.5}	\N
6	28	13	3	1	1	1330674659	3.0798423646123156	\N	1798109331.279588	{"rate":3.0798423646123156,"wip":3.5}	\N
6	29	0	4	1	1	609609358	1.2542689893523526	\N	1798109331.279588	{"rate":1.2542689893523526,"wip":1.5}	\N
6	30	13	4	1	1	1241094726	3.0853229978153336	\N	1798109331.279588	{"rate":3.0853229978153336,"wip":3.5}	\N
6	31	0	5	1	1	1909828187	1.2020505280450493	\N	1798109331.279588	{"rate":1.2020505280450493,"wip":1.5}	\N
6	32	13	5	1	1	1278383010	3.0120949097374066	\N	1798109331.279588	{"rate":3.0120949097374066,"wip":3.5}	\N
6	33	13	6	1	1	149532680	2.6351666614042353	\N	1798109331.335293	{"rate":2.6351666614042353,"wip":3.5}	\N
6	34	13	7	1	1	142857644	2.7848269214185075	\N	1798109331.335293	{"rate":2.7848269214185075,"wip":3.5}	\N
6	35	0	6	1	1	1299352019	0.6768594986550116	\N	1798109331.335293	{"rate":0.6768594986550116,"wip":1.5}	\N
6	36	13	8	1	1	295862473	2.778781910886985	\N	1798109331.335293	{"rate":2.778781910886985,"wip":3.5}	\N
6	37	0	7	1	1	914059085	1.2587781448336615	\N	1798109331.335293	{"rate":1.2587781448336615,"wip":1.5}	\N
6	38	13	9	1	1	2029329293	2.527181464823382	\N	1798109331.335293	{"rate":2.527181464823382,"wip":3.5}	\N
6	39	0	8	1	1	423090960	0.7069355665598689	\N	1798109331.335293	{"rate":0.7069355665598689,"wip":1.5}	\N
6	40	13	10	1	1	145183328	2.913376143988784	\N	1798109331.335293	{"rate":2.913376143988784,"wip":3.5}	\N
6	41	0	9	1	1	2032538394	0.9428607923291812	\N	1798109331.391502	{"rate":0.9428607923291812,"wip":1.5}	\N
6	42	0	10	1	1	65388489	1.2266026894906532	\N	1798109331.391502	{"rate":1.2266026894906532,"wip":1.5}	\N
6	43	0	11	1	1	1508950834	1.242444008592792	\N	1798109331.391502	{"rate":1.242444008592792,"wip":1.5}	\N
6	44	0	12	1	1	1101190693	0.7712352116164347	\N	1798109331.391502	{"rate":0.7712352116164347,"wip":1.5}	\N
6	45	0	13	1	1	664939672	0.9559655953319857	\N	1798109331.391502	{"rate":0.9559655953319857,"wip":1.5}	\N
6	46	13	11	1	1	1073140482	3.073673601642999	\N	1798109331.391502	{"rate":3.073673601642999,"wip":3.5}	\N
6	47	0	14	1	1	1942483920	0.9415176113960336	\N	1798109331.391502	{"rate":0.9415176113960336,"wip":1.5}	\N
6	48	13	12	1	1	1622580597	2.9302621738123147	\N	1798109331.391502	{"rate":2.9302621738123147,"wip":3.5}	\N
9	1	2	1	1	1	1404125192	3.081451563908131	\N	1798109331.943305	{"rate":3.081451563908131,"wip":3.5}	node-1
9	2	0	2	1	1	121141299	0.6965443206862885	\N	1798109331.943305	{"rate":0.6965443206862885,"wip":1.5}	node-1
9	3	1	2	1	1	121141299	1.6965443206862885	\N	1798109331.943305	{"rate":1.6965443206862885,"wip":2.5}	node-1
9	4	2	2	1	1	121141299	2.6965443206862885	\N	1798109331.943305	{"rate":2.6965443206862885,"wip":3.5}	node-1
9	5	0	3	1	1	939380573	1.3263004748339318	\N	1798109331.943305	{"rate":1.3263004748339318,"wip":1.5}	node-1
9	6	1	3	1	1	939380573	2.326300474833932	\N	1798109331.943305	{"rate":2.326300474833932,"wip":2.5}	node-1
9	7	2	3	1	1	939380573	3.326300474833932	\N	1798109331.943305	{"rate":3.326300474833932,"wip":3.5}	node-1
9	8	0	4	1	1	1226768932	0.7087614700612075	\N	1798109331.943305	{"rate":0.7087614700612075,"wip":1.5}	node-1
9	9	1	4	1	1	1226768932	1.7087614700612075	\N	1798109331.943305	{"rate":1.7087614700612075,"wip":2.5}	node-1
9	10	2	4	1	1	1226768932	2.7087614700612077	\N	1798109331.943305	{"rate":2.7087614700612077,"wip":3.5}	node-1
\.


--
-- Data for Name: schedule; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.schedule (experiment, name, series, state, due_at, created_at, changed_at) FROM stdin;
1	plain	\N	running	\N	1798109328.41165	1798109328.41165
2	finished	\N	finished	\N	1798109328.571532	1798109328.817355
3	told	\N	paused	\N	1798109328.842145	1798109328.91108
4	searching	\N	running	\N	1798109328.932802	1798109328.932802
5	finalists	\N	running	\N	1798109329.484221	1798109329.484221
6	decided	line	finished	\N	1798109331.067329	1798109331.391502
7	shift	line	running	32472144000	1798109331.503626	1798109331.503626
8	told-of	\N	finished	\N	1798109331.519458	1798109331.552973
9	farm	\N	paused	\N	1798109331.582694	1798109332.013907
\.


--
-- Data for Name: simselect_version; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.simselect_version (version_num) FROM stdin;
0004
\.


--
-- Data for Name: tokens; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.tokens (digest, name, role, created_at, revoked_at) FROM stdin;
531854cef641648c7817441c3a04ae025e91d882aa1ac318057cba7e979b2140	fixture	admin	1	\N
\.


--
-- Name: experiments_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.experiments_id_seq', 9, true);


--
-- Name: deliveries deliveries_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (id);


--
-- Name: designs designs_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.designs
    ADD CONSTRAINT designs_pkey PRIMARY KEY (experiment, design);


--
-- Name: experiments experiments_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.experiments
    ADD CONSTRAINT experiments_pkey PRIMARY KEY (id);


--
-- Name: failures failures_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.failures
    ADD CONSTRAINT failures_pkey PRIMARY KEY (experiment, sequence);


--
-- Name: history history_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.history
    ADD CONSTRAINT history_pkey PRIMARY KEY (experiment, sequence);


--
-- Name: idempotency_keys idempotency_keys_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (experiment, key);


--
-- Name: imports imports_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.imports
    ADD CONSTRAINT imports_pkey PRIMARY KEY (experiment, digest);


--
-- Name: leases leases_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.leases
    ADD CONSTRAINT leases_pkey PRIMARY KEY (experiment, design, replication);


--
-- Name: observations observations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.observations
    ADD CONSTRAINT observations_pkey PRIMARY KEY (experiment, sequence);


--
-- Name: schedule schedule_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.schedule
    ADD CONSTRAINT schedule_pkey PRIMARY KEY (experiment);


--
-- Name: simselect_version simselect_version_pkc; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.simselect_version
    ADD CONSTRAINT simselect_version_pkc PRIMARY KEY (version_num);


--
-- Name: tokens tokens_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (digest);


--
-- Name: deliveries_due; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX deliveries_due ON public.deliveries USING btree (due_at);


--
-- Name: deliveries_experiment; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX deliveries_experiment ON public.deliveries USING btree (experiment);


--
-- Name: designs_version; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX designs_version ON public.designs USING btree (experiment, version);


--
-- Name: experiments_name; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX experiments_name ON public.experiments USING btree (name);


--
-- Name: idempotency_keys_age; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX idempotency_keys_age ON public.idempotency_keys USING btree (created_at);


--
-- Name: observations_once; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX observations_once ON public.observations USING btree (experiment, design, replication);


--
-- Name: schedule_age; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX schedule_age ON public.schedule USING btree (series, created_at, experiment);


--
-- Name: schedule_changed; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX schedule_changed ON public.schedule USING btree (changed_at);


--
-- Name: schedule_due; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX schedule_due ON public.schedule USING btree (due_at);


--
-- Name: schedule_series; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX schedule_series ON public.schedule USING btree (series, experiment);


--
-- Name: schedule_state; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX schedule_state ON public.schedule USING btree (state, series, created_at);


--
-- Name: tokens_name; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX tokens_name ON public.tokens USING btree (name);


--
-- PostgreSQL database dump complete
--

\unrestrict zOBmrslvjd6kY31e7V5w8BftSisJYFD4eDuICPFAHmtlDNTeI1d0JXCgQffGEz1

