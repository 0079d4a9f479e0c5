// Grasp must start as the uncertain _Look ends, on another timeline. Nothing else in the rules matters.
DOMAIN errand {
  TEMPORAL_MODULE t = [0, 12], 100;
  PAR_TYPE EnumerationParameterType place = {desk, shelf};
  COMP_TYPE SingletonStateVariable TaskType (Idle(), Fetch(place)) {
    VALUE Idle() [2, +INF] MEETS { Fetch(?p); }
    VALUE Fetch(?p) [2, +INF] MEETS { Idle(); }
  }
  COMP_TYPE SingletonStateVariable BaseType (At(place)) { VALUE At(?p) [2, +INF] MEETS { At(?q); } }
  COMP_TYPE SingletonStateVariable EyeType (Rest(), _Look()) {
    VALUE Rest() [2, +INF] MEETS { _Look(); }
    VALUE _Look() [5, 9] MEETS { Rest(); }
  }
  COMP_TYPE SingletonStateVariable ArmType (Stowed(), Grasp(), Broken()) {
    VALUE Stowed() [2, +INF] MEETS { Grasp(); }
    VALUE Grasp() [2, 4] MEETS { Stowed(); }
    VALUE Broken() [2, +INF] MEETS { }
  }
  COMPONENT Task {FLEXIBLE t(primitive)} : TaskType;
  COMPONENT Base {FLEXIBLE t(primitive)} : BaseType;
  COMPONENT Eye {FLEXIBLE t(primitive)} : EyeType;
  COMPONENT Arm {FLEXIBLE t(primitive)} : ArmType;
  COMPONENT Spare {FLEXIBLE t(primitive)} : ArmType;
  SYNCHRONIZE Task.t {
    VALUE Fetch(?p) {
      at Base.t.At(?q);
      look <!> Eye.t._Look();
      grasp <!> Arm.t.Grasp();
      DURING [0, +INF] [0, +INF] at;
      CONTAINS [0, +INF] [0, +INF] look;
      look MEETS grasp;
      ?p = desk; ?q = desk;
    }
    VALUE Fetch(?p) {
      at Base.t.At(?q);
      look <!> Eye.t._Look();
      grasp <!> Arm.t.Grasp();
      CONTAINS [0, +INF] [0, +INF] grasp;
      look MEETS grasp;
      ?q = shelf;
    }
  }
}
PROBLEM one (DOMAIN errand) {
  f0 <fact> Task.t.Idle() AT [0, 0] [1, +INF] [1, +INF];
  f1 <fact> Arm.t.Stowed() AT [0, 0] [1, +INF] [1, +INF];
  g <goal> Task.t.Fetch(?p);
}
