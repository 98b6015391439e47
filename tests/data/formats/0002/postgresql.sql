--
-- PostgreSQL database dump
--

\restrict tE3zyISCNtczzyj8TiwNzHKyCkfwFIMCbGorXveX71xBHxGBsuSpbVTUT0cPDxm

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
    params text NOT NULL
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
    version bigint NOT NULL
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
-- Data for Name: designs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.designs (experiment, design, version, issued, settled, failures, strikes, name, statistics, settled_statistics, retired, params) FROM stdin;
1	0	2	2	2	0	0	a	{"value":[2,2.0,0.5,0.0,1.5,2.5]}	\N	\N	{}
1	1	2	2	2	0	0	b	{"value":[2,5.5,8.0,0.0,3.5,7.5]}	\N	\N	{}
1	2	3	30	30	0	0	Größe	{"value":[30,1000000000.1,0.4,null,1000000000.1,1000000000.1]}	\N	\N	{}
1	3	4	0	0	0	0	d	{}	\N	too costly	{}
2	0	15	5	5	0	0	x=1	{"rate":[5,0.9476439297453993,0.027053840020987027,-0.5234429361867565,0.7173225247543236,1.0848028448063896],"wip":[5,1.5,0.0,0.0,1.5,1.5]}	\N	\N	{"x":1}
2	1	16	5	5	0	0	x=2	{"rate":[5,1.9203952790035557,0.08784771358114749,-0.2429825162255425,1.5364794199590515,2.2610707824644267],"wip":[5,2.5,0.0,0.0,2.5,2.5]}	\N	\N	{"x":2}
2	2	17	5	5	0	0	x=3	{"rate":[5,3.0539733071638717,0.06481533184170299,-0.4695681970902262,2.680870799480187,3.326300474833932],"wip":[5,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3}
3	0	3	4	0	0	0	x=1	{"rate":[3,0.8573217466708255,0.023512009438471197,0.27909494393093287,0.7173225247543236,1.0211945318352986],"wip":[3,1.5,0.0,0.0,1.5,1.5]}	{}	\N	{"x":1}
3	1	3	4	4	0	0	x=2	{"rate":[4,1.8952276168005031,0.11290754330308356,0.020121434884253442,1.5364794199590515,2.2610707824644267],"wip":[4,2.5,0.0,0.0,2.5,2.5]}	\N	\N	{"x":2}
3	2	3	4	4	0	0	x=3	{"rate":[4,3.0098925491197877,0.0734663542573301,-0.07180606211911966,2.680870799480187,3.326300474833932],"wip":[4,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3}
4	0	3	4	0	0	0	x=1	{"rate":[3,0.910535421860476,0.1296827491402277,0.7061913135216482,0.6965443206862885,1.3263004748339318],"wip":[3,1.5,0.0,0.0,1.5,1.5]}	{}	\N	{"x":1}
4	2	3	4	4	0	0	x=3	{"rate":[4,2.9532644573723896,0.09375824799659865,0.30139774732002694,2.6965443206862885,3.326300474833932],"wip":[4,3.5,0.0,0.0,3.5,3.5]}	\N	\N	{"x":3}
4	1	4	4	0	1	0	x=2	{"rate":[3,1.910535421860476,0.12968274914022776,0.7061913135216482,1.6965443206862885,2.326300474833932],"wip":[3,2.5,0.0,0.0,2.5,2.5]}	{}	\N	{"x":2}
\.


--
-- Data for Name: experiments; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.experiments (id, name, nonce, fingerprint, settings, progress, created_at, version) FROM stdin;
3	told	9b6bcdba63862ba60a1bb6166e316cdd	6c35dd2d549f28d2ea9a0cf964032779f1d9d5d6bac91e2185451c5a8a7ca0d2	{"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":null,"indifference":0.5,"stop":{"confidence":0.9,"pgs":null,"apcs_b":null,"apcs_s":null,"aeoc_b":null},"lease_seconds":0.001,"max_pending":null,"seed":1,"objective":"rate","constraints":[],"select":1,"common_random_numbers":false,"outputs":{"rate":{"range":[0.0,3.0],"exact":null},"wip":{"range":null,"exact":true}}}	{"initial_designs":3,"design_count":3,"state":"paused","finish_reason":null,"ended_by":null,"observed":11,"observations":11,"failures":0,"checkpoints":1,"checkpoint_observed":11,"spare_seeds":0,"summaries":false,"outputs":["rate","wip"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798009851.04688}	1798009851.040056	4
1	plain	479c69bc371b96e9c4ed0df9a08b2ee3	575867af53d3b302ce4d0966175cdeab62b6550153bbd02877433940b221350e	{"goal":"maximize","procedure":"aeoc-b","tails":"student","initial_samples":2,"budget":null,"indifference":0.0,"stop":null,"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":null,"constraints":[],"select":1,"common_random_numbers":false,"outputs":{}}	{"initial_designs":4,"design_count":4,"state":"running","finish_reason":null,"ended_by":null,"observed":34,"observations":5,"failures":0,"checkpoints":2,"checkpoint_observed":34,"spare_seeds":0,"summaries":true,"outputs":["value"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798009850.971068}	1798009850.95178	4
4	farm	8a3fdd1ef3a62d4bddde23a03ec3fb2f	223c2c5628490b2c6f43ba57b6023c1b3c21d20217fc5f907e41cc2cc1102c09	{"goal":"maximize","procedure":"auto","tails":"student","initial_samples":2,"budget":null,"indifference":0.5,"stop":{"confidence":0.9,"pgs":null,"apcs_b":null,"apcs_s":null,"aeoc_b":null},"lease_seconds":0.001,"max_pending":null,"seed":1,"objective":"rate","constraints":[{"output":"wip","max":3.0,"min":null,"tolerance":0.1}],"select":1,"common_random_numbers":true,"outputs":{}}	{"initial_designs":3,"design_count":3,"state":"paused","finish_reason":null,"ended_by":null,"observed":10,"observations":10,"failures":1,"checkpoints":1,"checkpoint_observed":10,"spare_seeds":0,"summaries":false,"outputs":["rate","wip"],"certified":null,"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798009851.089227}	1798009851.054829	5
2	finished	b943cdef868bb8efa603d37fd296ec19	2bdbf69be583f14f2ba27f3618d24ba8502d49b83631f0c212e49b0f9fea3275	{"goal":"maximize","procedure":"kn","tails":"student","initial_samples":5,"budget":null,"indifference":0.5,"stop":{"confidence":0.9,"pgs":null,"apcs_b":null,"apcs_s":null,"aeoc_b":null},"lease_seconds":600.0,"max_pending":null,"seed":1,"objective":"rate","constraints":[],"select":1,"common_random_numbers":false,"outputs":{}}	{"initial_designs":3,"design_count":3,"state":"finished","finish_reason":"confidence","ended_by":null,"observed":15,"observations":15,"failures":0,"checkpoints":15,"checkpoint_observed":15,"spare_seeds":0,"summaries":false,"outputs":["rate","wip"],"certified":[2],"unjudged":[],"failing":[],"failing_since":0.0,"reported_at":1798009851.031677}	1798009850.97918	17
\.


--
-- Data for Name: failures; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.failures (experiment, sequence, design, replication, seed, failed_at, worker, reason) FROM stdin;
4	1	1	1	1404125192	1798009851.094265	node-1	no licence
\.


--
-- Data for Name: history; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.history (experiment, sequence, observed, mean, recorded_at, best, measures) FROM stdin;
1	1	4	5.5	1798009850.96365	b	\N
1	2	34	1000000000.1	1798009850.971068	Größe	\N
2	1	1	1.0814515639081308	1798009850.987634	x=1	\N
2	2	2	1.6965443206862885	1798009850.991235	x=2	\N
2	3	3	3.326300474833932	1798009850.994276	x=3	\N
2	4	4	3.326300474833932	1798009850.997461	x=3	\N
2	5	5	3.326300474833932	1798009851.000454	x=3	\N
2	6	6	3.2098993879156237	1798009851.003507	x=3	{"apcs_b":0.9653548439614777,"apcs_s":0.9656309968869222,"aeoc_b":0.24878584052791206,"pgs":0.9769908158895501,"log_error_bound":-3.362597359986762}
2	7	7	3.2098993879156237	1798009851.006712	x=3	{"apcs_b":0.9750706296571493,"apcs_s":0.9751309632953703,"aeoc_b":0.05461783661172555,"pgs":0.9848303249587897,"log_error_bound":-3.6917086387712206}
2	8	8	3.2098993879156237	1798009851.009853	x=3	{"apcs_b":0.9923586738726624,"apcs_s":0.9923720512991346,"aeoc_b":0.010359008273855521,"pgs":0.9963131992051031,"log_error_bound":-4.874184113989777}
2	9	9	3.0335565251038115	1798009851.013063	x=3	{"apcs_b":0.990171329423061,"apcs_s":0.9901858891117383,"aeoc_b":0.005549090140433604,"pgs":0.9969629026641263,"log_error_bound":-4.622451595379069}
2	10	10	3.0335565251038115	1798009851.016225	x=3	{"apcs_b":0.9906636124844914,"apcs_s":0.9906742283608029,"aeoc_b":0.004784884549291179,"pgs":0.9972606476757626,"log_error_bound":-4.673835877199862}
2	11	11	3.0335565251038115	1798009851.01936	x=3	{"apcs_b":0.9946438722909778,"apcs_s":0.9946492138540456,"aeoc_b":0.0030796511391093587,"pgs":0.9983227641287702,"log_error_bound":-5.229514007333264}
2	12	12	3.0098925491197877	1798009851.022547	x=3	{"apcs_b":0.9987879545159921,"apcs_s":0.9987879812025084,"aeoc_b":0.0003346247487006163,"pgs":0.9998113137047823,"log_error_bound":-6.71544586397982}
2	13	13	3.0098925491197877	1798009851.02562	x=3	{"apcs_b":0.998779306004146,"apcs_s":0.9987793429790405,"aeoc_b":0.0003401970917165309,"pgs":0.9998078025906981,"log_error_bound":-6.70833573290961}
2	14	14	3.0098925491197877	1798009851.028684	x=3	{"apcs_b":0.9995825338328418,"apcs_s":0.9995825458422426,"aeoc_b":0.00010117515255278337,"pgs":0.9999493057802301,"log_error_bound":-7.7813070537036975}
2	15	15	3.0539733071638717	1798009851.031677	x=3	{"apcs_b":0.9998941861194268,"apcs_s":0.9998941861913354,"aeoc_b":0.000020237706236972945,"pgs":0.9999917066933941,"log_error_bound":-9.153828850802162}
3	1	11	3.0098925491197877	1798009851.04688	x=3	{"apcs_b":0.9987817436265782,"apcs_s":0.9987817777016464,"aeoc_b":0.00033920196606321425,"pgs":0.9998084473834369,"log_error_bound":-6.710334644633746}
4	1	10	1.910535421860476	1798009851.089227	x=2	{"apcs_b":0.986373688268485,"apcs_s":0.986373688268485,"aeoc_b":0.005523349775683734,"pgs":0.9965122844978547,"log_error_bound":-4.295752669194206}
\.


--
-- Data for Name: idempotency_keys; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.idempotency_keys (experiment, key, fingerprint, status, created_at, answer) FROM stdin;
1	a1a94752e3171222ce11e9e9354d059d		200	1798009850.971068	\\x7b227265636f72646564223a33302c226475706c696361746573223a302c227374617465223a2272756e6e696e67227d
\.


--
-- Data for Name: imports; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.imports (experiment, digest, imported_at) FROM stdin;
1	4:77f90998e68dc5a4	1798009850.96365
\.


--
-- Data for Name: leases; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.leases (experiment, design, replication, seed, attempt, failures, leased_at, expires_at, worker, lapses) FROM stdin;
3	0	1	1404125192	1	0	1798009851.043876	1798009851.0448759	\N	0
4	0	1	1404125192	1	0	1798009851.08604	1798009851.08704	node-1	0
4	1	1	1404125192	1	1	1798009851.08604	\N	node-1	0
\.


--
-- Data for Name: observations; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.observations (experiment, sequence, design, replication, count, attempt, seed, value, variance, recorded_at, outputs, worker) FROM stdin;
1	1	0	1	1	\N	\N	1.5	\N	1798009850.96365	\N	\N
1	2	0	2	1	\N	\N	2.5	\N	1798009850.96365	\N	\N
1	3	1	1	1	\N	\N	7.5	\N	1798009850.96365	\N	\N
1	4	1	2	1	\N	\N	3.5	\N	1798009850.96365	\N	\N
1	5	2	1	30	\N	\N	1000000000.1	0.4	1798009850.971068	\N	\N
2	1	0	1	1	1	1404125192	1.0814515639081308	\N	1798009850.987634	{"rate":1.0814515639081308,"wip":1.5}	\N
2	2	1	1	1	1	121141299	1.6965443206862885	\N	1798009850.991235	{"rate":1.6965443206862885,"wip":2.5}	\N
2	3	2	1	1	1	939380573	3.326300474833932	\N	1798009850.994276	{"rate":3.326300474833932,"wip":3.5}	\N
2	4	0	2	1	1	1173638244	1.0211945318352986	\N	1798009850.997461	{"rate":1.0211945318352986,"wip":1.5}	\N
2	5	1	2	1	1	1257111334	2.0868159440922462	\N	1798009851.000454	{"rate":2.0868159440922462,"wip":2.5}	\N
2	6	2	2	1	1	1470275311	3.0934983009973154	\N	1798009851.003507	{"rate":3.0934983009973154,"wip":3.5}	\N
2	7	0	3	1	1	1814217157	0.8334481834228544	\N	1798009851.006712	{"rate":0.8334481834228544,"wip":1.5}	\N
2	8	1	3	1	1	1914317657	2.2610707824644267	\N	1798009851.009853	{"rate":2.2610707824644267,"wip":2.5}	\N
2	9	2	3	1	1	36452018	2.680870799480187	\N	1798009851.013063	{"rate":2.680870799480187,"wip":3.5}	\N
2	10	0	4	1	1	1692395124	0.7173225247543236	\N	1798009851.016225	{"rate":0.7173225247543236,"wip":1.5}	\N
2	11	1	4	1	1	189647491	1.5364794199590515	\N	1798009851.01936	{"rate":1.5364794199590515,"wip":2.5}	\N
2	12	2	4	1	1	846164042	2.938900621167716	\N	1798009851.022547	{"rate":2.938900621167716,"wip":3.5}	\N
2	13	0	5	1	1	1665573293	1.0848028448063896	\N	1798009851.02562	{"rate":1.0848028448063896,"wip":1.5}	\N
2	14	1	5	1	1	1325855401	2.021065927815766	\N	1798009851.028684	{"rate":2.021065927815766,"wip":2.5}	\N
2	15	2	5	1	1	1486838338	3.230296339340208	\N	1798009851.031677	{"rate":3.230296339340208,"wip":3.5}	\N
3	1	1	1	1	1	121141299	1.6965443206862885	\N	1798009851.04688	{"rate":1.6965443206862885,"wip":2.5}	\N
3	2	2	1	1	1	939380573	3.326300474833932	\N	1798009851.04688	{"rate":3.326300474833932,"wip":3.5}	\N
3	3	0	2	1	1	1173638244	1.0211945318352986	\N	1798009851.04688	{"rate":1.0211945318352986,"wip":1.5}	\N
3	4	1	2	1	1	1257111334	2.0868159440922462	\N	1798009851.04688	{"rate":2.0868159440922462,"wip":2.5}	\N
3	5	2	2	1	1	1470275311	3.0934983009973154	\N	1798009851.04688	{"rate":3.0934983009973154,"wip":3.5}	\N
3	6	0	3	1	1	1814217157	0.8334481834228544	\N	1798009851.04688	{"rate":0.8334481834228544,"wip":1.5}	\N
3	7	1	3	1	1	1914317657	2.2610707824644267	\N	1798009851.04688	{"rate":2.2610707824644267,"wip":2.5}	\N
3	8	2	3	1	1	36452018	2.680870799480187	\N	1798009851.04688	{"rate":2.680870799480187,"wip":3.5}	\N
3	9	0	4	1	1	1692395124	0.7173225247543236	\N	1798009851.04688	{"rate":0.7173225247543236,"wip":1.5}	\N
3	10	1	4	1	1	189647491	1.5364794199590515	\N	1798009851.04688	{"rate":1.5364794199590515,"wip":2.5}	\N
3	11	2	4	1	1	846164042	2.938900621167716	\N	1798009851.04688	{"rate":2.938900621167716,"wip":3.5}	\N
4	1	2	1	1	1	1404125192	3.081451563908131	\N	1798009851.089227	{"rate":3.081451563908131,"wip":3.5}	node-1
4	2	0	2	1	1	121141299	0.6965443206862885	\N	1798009851.089227	{"rate":0.6965443206862885,"wip":1.5}	node-1
4	3	1	2	1	1	121141299	1.6965443206862885	\N	1798009851.089227	{"rate":1.6965443206862885,"wip":2.5}	node-1
4	4	2	2	1	1	121141299	2.6965443206862885	\N	1798009851.089227	{"rate":2.6965443206862885,"wip":3.5}	node-1
4	5	0	3	1	1	939380573	1.3263004748339318	\N	1798009851.089227	{"rate":1.3263004748339318,"wip":1.5}	node-1
4	6	1	3	1	1	939380573	2.326300474833932	\N	1798009851.089227	{"rate":2.326300474833932,"wip":2.5}	node-1
4	7	2	3	1	1	939380573	3.326300474833932	\N	1798009851.089227	{"rate":3.326300474833932,"wip":3.5}	node-1
4	8	0	4	1	1	1226768932	0.7087614700612075	\N	1798009851.089227	{"rate":0.7087614700612075,"wip":1.5}	node-1
4	9	1	4	1	1	1226768932	1.7087614700612075	\N	1798009851.089227	{"rate":1.7087614700612075,"wip":2.5}	node-1
4	10	2	4	1	1	1226768932	2.7087614700612077	\N	1798009851.089227	{"rate":2.7087614700612077,"wip":3.5}	node-1
\.


--
-- Data for Name: simselect_version; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.simselect_version (version_num) FROM stdin;
0002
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

SELECT pg_catalog.setval('public.experiments_id_seq', 4, true);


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
-- Name: tokens_name; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX tokens_name ON public.tokens USING btree (name);


--
-- PostgreSQL database dump complete
--

\unrestrict tE3zyISCNtczzyj8TiwNzHKyCkfwFIMCbGorXveX71xBHxGBsuSpbVTUT0cPDxm

