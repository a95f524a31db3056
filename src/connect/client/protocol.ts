// The part of Spark Connect's protocol that flintset speaks. Only numbers and wire types have to match the server's,
// so an enum is an int32 here, and messages of one shape share a name. A relation inside another message is `bytes`:
// each is encoded as it is built, so that a plan of any depth needs no recursion.
export const PROTOCOL = `
syntax = "proto2";

message Empty {}
message User { optional string userId = 1; }
message Pair { optional string key = 1; optional string value = 2; }
message Plan { optional bytes root = 1; optional Command command = 2; }

message ExecutePlanRequest {
  optional string sessionId = 1; optional User user = 2; optional Plan plan = 3; optional string clientType = 4;
  repeated RequestOption options = 5; optional string operationId = 6; optional string serverSessionId = 8;
}
message RequestOption { optional Switch reattachable = 1; optional Switch chunked = 2; }
message Switch { optional bool isOn = 1; }
message ExecutePlanResponse {
  optional ArrowBatch arrowBatch = 2; optional CommandResult sqlCommandResult = 5; repeated Observed observed = 6;
  optional string responseId = 13; optional Empty resultComplete = 14; optional string serverSessionId = 15;
  optional ExecutionProgress progress = 18;
}
message ArrowBatch { optional int64 rowCount = 1; optional bytes data = 2; optional int64 chunkIndex = 4; optional int64 chunks = 5; }
message CommandResult { optional bytes relation = 1; }
message Observed { optional string name = 1; repeated Literal values = 2; }
message ExecutionProgress { repeated StageProgress stages = 1; }
message StageProgress { optional int64 tasks = 2; optional int64 completedTasks = 3; optional int64 bytesRead = 4; }

message ReattachExecuteRequest {
  optional string sessionId = 1; optional User user = 2; optional string operationId = 3; optional string clientType = 4;
  optional string lastResponseId = 5; optional string serverSessionId = 6;
}
message ReleaseExecuteRequest {
  optional string sessionId = 1; optional User user = 2; optional string operationId = 3; optional string clientType = 4;
  optional Empty all = 5; optional Text until = 6; optional string serverSessionId = 7;
}
message Text { optional string text = 1; }
message InterruptRequest {
  optional string sessionId = 1; optional User user = 2; optional string clientType = 3; optional int32 type = 4;
  optional string operationId = 6; optional string serverSessionId = 7;
}
message ReleaseSessionRequest { optional string sessionId = 1; optional User user = 2; optional string clientType = 3; }

message ConfigRequest {
  optional string sessionId = 1; optional User user = 2; optional ConfigOperation operation = 3;
  optional string clientType = 4; optional string serverSessionId = 8;
}
message ConfigOperation { optional ConfigSet set = 1; optional Keys unset = 6; }
message ConfigSet { repeated Pair pairs = 1; optional bool silent = 2; }
message Keys { repeated string keys = 1; }
message ConfigResponse { repeated string warnings = 3; optional string serverSessionId = 4; }

message AnalyzePlanRequest {
  optional string sessionId = 1; optional User user = 2; optional string clientType = 3; optional OfPlan schema = 4;
  optional OfPlan explain = 5; optional CommandResult persist = 14; optional CommandResult unpersist = 15;
  optional string serverSessionId = 17;
}
message OfPlan { optional Plan plan = 1; optional int32 mode = 2; }
message AnalyzePlanResponse { optional Schema schema = 2; optional Text explain = 3; optional string serverSessionId = 15; }
message Schema { optional DataType type = 1; }

message AddArtifactsRequest {
  optional string sessionId = 1; optional User user = 2; optional ArtifactBatch batch = 3; optional FirstChunk first = 4;
  optional Chunk chunk = 5; optional string clientType = 6; optional string serverSessionId = 7;
}
message Chunk { optional bytes data = 1; optional int64 crc = 2; }
message ArtifactBatch { repeated Artifact artifacts = 1; }
message Artifact { optional string name = 1; optional Chunk chunk = 2; }
message FirstChunk { optional string name = 1; optional int64 bytes = 2; optional int64 chunks = 3; optional Chunk chunk = 4; }
message AddArtifactsResponse { repeated ArtifactSummary artifacts = 1; optional string serverSessionId = 3; }
message ArtifactSummary { optional bool isIntact = 2; }

message FetchErrorDetailsRequest {
  optional string sessionId = 1; optional User user = 2; optional string errorId = 3; optional string clientType = 4;
}
message FetchErrorDetailsResponse { repeated ServerError errors = 2; }
message ServerError { optional string message = 2; optional Throwable throwable = 5; }
message Throwable { optional string condition = 1; repeated QueryContext contexts = 3; }
message QueryContext { optional string objectName = 2; optional int32 start = 3; optional string fragment = 5; }
message Status { repeated Detail details = 3; }
message Detail { optional string typeUrl = 1; optional bytes value = 2; }
message ErrorInfo { optional string reason = 1; map<string, string> metadata = 3; }
message RetryInfo { optional Duration delay = 1; }
message Duration { optional int64 seconds = 1; optional int32 nanos = 2; }

message Command { optional Write write = 2; optional CreateView createView = 3; optional SqlCommand sql = 5; }
message SqlCommand { optional bytes input = 6; }
message CreateView { optional bytes input = 1; optional string name = 2; optional bool isGlobal = 3; optional bool replace = 4; }
message Write {
  optional bytes input = 1; optional string format = 2; optional string path = 3; optional SaveTable table = 4;
  optional int32 mode = 5; repeated string partitionBy = 7; map<string, string> options = 9;
}
message SaveTable { optional string name = 1; optional int32 method = 2; }

message Relation {
  optional Common common = 1; optional Read read = 2; optional Project project = 3; optional Filter filter = 4;
  optional Join join = 5; optional SetOperation setOperation = 6; optional Sort sort = 7; optional Counted limit = 8;
  optional Aggregate aggregate = 9; optional Sql sql = 10; optional Local local = 11; optional Counted offset = 13;
  optional Range range = 15; optional Named alias = 16; optional Counted repartition = 17; optional Renamed renamed = 18;
  optional Named hint = 24; optional RepartitionBy repartitionBy = 27; optional MapPartitions mapPartitions = 28;
  optional Observe observe = 29; optional WithRelations withRelations = 41; optional Uploaded uploaded = 45;
  optional Catalog catalog = 200;
}
message Common { optional int64 planId = 2; }
message Read { optional Text table = 1; optional Source source = 2; }
message Source { optional string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4; repeated string predicates = 5; }
message Project { optional bytes input = 1; repeated Expression items = 3; }
message Filter { optional bytes input = 1; optional Expression condition = 2; }
message Join { optional bytes left = 1; optional bytes right = 2; optional Expression condition = 3; optional int32 type = 4; }
message SetOperation { optional bytes left = 1; optional bytes right = 2; optional int32 type = 3; optional bool isAll = 4; }
message Sort { optional bytes input = 1; repeated SortOrder keys = 2; optional bool isGlobal = 3; }
message Counted { optional bytes input = 1; optional int32 count = 2; optional bool shuffle = 3; }
message Aggregate { optional bytes input = 1; optional int32 type = 2; repeated Expression keys = 3; repeated Expression items = 4; }
message Sql { optional string text = 1; map<string, Expression> named = 4; repeated Expression positional = 5; }
message Local { optional bytes data = 1; optional string schema = 2; }
message Uploaded { repeated string hashes = 1; optional string schemaHash = 2; }
message Range { optional int64 start = 1; optional int64 end = 2; optional int64 step = 3; optional int32 partitions = 4; }
message Named { optional bytes input = 1; optional string name = 2; }
message Renamed { optional bytes input = 1; repeated string names = 2; }
message RepartitionBy { optional bytes input = 1; repeated Expression keys = 2; optional int32 count = 3; }
message MapPartitions { optional bytes input = 1; optional UserFunction function = 2; }
message Observe { optional bytes input = 1; optional string name = 2; repeated Expression metrics = 3; }
message WithRelations { optional bytes root = 1; repeated bytes references = 2; }
message UserFunction { optional string name = 1; optional bool isDeterministic = 2; repeated Expression args = 3; optional PythonFunction python = 4; }
message PythonFunction { optional DataType output = 1; optional int32 evalType = 2; optional bytes command = 3; optional string version = 4; }

message Catalog {
  optional Pair listDatabases = 3; optional Pair listTables = 4; optional Pair listFunctions = 5; optional Pair listColumns = 6;
  optional Pair getDatabase = 7; optional Pair getTable = 8; optional Pair databaseExists = 10; optional Pair tableExists = 11;
  optional Pair functionExists = 12; optional Pair dropTempView = 15; optional Pair dropGlobalTempView = 16; optional Pair isCached = 18;
}

message Expression { optional Literal literal = 1; optional Text sql = 4; optional SortOrder sortOrder = 9; optional SortOrder partitionId = 22; }
message Literal { optional double double = 11; optional string string = 13; }
message SortOrder { optional Expression expression = 1; optional int32 direction = 2; optional int32 nulls = 3; }

message DataType {
  optional Empty null = 1; optional Empty binary = 2; optional Empty boolean = 3; optional Empty byte = 4; optional Empty short = 5;
  optional Empty int = 6; optional Empty long = 7; optional Empty float = 8; optional Empty double = 9; optional DecimalType decimal = 10;
  optional Empty string = 11; optional Empty char = 12; optional Empty varchar = 13; optional Empty date = 14; optional Empty timestamp = 15;
  optional Empty timestampNtz = 16; optional Empty calendarInterval = 17; optional Units yearMonth = 18; optional Units dayTime = 19;
  optional ArrayType array = 20; optional StructType struct = 21; optional MapType map = 22; optional Text unparsed = 24;
}
message DecimalType { optional int32 scale = 1; optional int32 precision = 2; }
message Units { optional int32 start = 1; optional int32 end = 2; }
message ArrayType { optional DataType element = 1; optional bool containsNull = 2; }
message MapType { optional DataType key = 1; optional DataType value = 2; optional bool valueContainsNull = 3; }
message StructType { repeated StructField fields = 1; }
message StructField { optional string name = 1; optional DataType type = 2; optional bool nullable = 3; }
`;

/** A message to be sent: an object with the fields that `PROTOCOL` gives it. */
export type Message = Readonly<Record<string, unknown>>;

// In what is received, a field that has its type's default value is left out.

export interface Response {
  readonly serverSessionId?: string;
}

export interface ExecuteResponse extends Response {
  readonly responseId?: string;
  readonly arrowBatch?: {
    readonly rowCount?: number;
    readonly data?: Uint8Array;
    readonly chunkIndex?: number;
    readonly chunks?: number;
  };
  readonly sqlCommandResult?: { readonly relation: Uint8Array };
  readonly observed?: readonly { readonly name: string; readonly values?: readonly { readonly string?: string }[] }[];
  readonly progress?: {
    readonly stages?: readonly {
      readonly tasks?: number;
      readonly completedTasks?: number;
      readonly bytesRead?: number;
    }[];
  };
  readonly resultComplete?: object;
}

export interface AnalyzeResponse extends Response {
  readonly schema?: { readonly type: ServerType };
  readonly explain?: { readonly text: string };
}

export interface ServerType {
  readonly decimal?: { readonly precision?: number; readonly scale?: number };
  readonly yearMonth?: { readonly start?: number; readonly end?: number };
  readonly dayTime?: { readonly start?: number; readonly end?: number };
  readonly array?: { readonly element: ServerType; readonly containsNull?: boolean };
  readonly map?: { readonly key: ServerType; readonly value: ServerType; readonly valueContainsNull?: boolean };
  readonly struct?: {
    readonly fields?: readonly { readonly name?: string; readonly type: ServerType; readonly nullable?: boolean }[];
  };
}

export interface ServerError {
  readonly message?: string;
  readonly throwable?: {
    readonly condition?: string;
    readonly contexts?: readonly {
      readonly objectName?: string;
      readonly start?: number;
      readonly fragment?: string;
    }[];
  };
}
