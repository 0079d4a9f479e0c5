DOMAIN "all features" {
  TEMPORAL_MODULE time = [0, 100.5], 100;
  BOUNDARY inside;
  PAR_TYPE EnumerationParameterType site = {home, "far away"};
  PAR_TYPE NumericParameterType height = [-5, +20];
  COMP_TYPE SingletonStateVariable ArmType (Hold(site, height), Move(site), _Rest()) {
    VALUE <uncontrollable-start> Hold(?s, ?h) [1/3, +INF] MEETS { Move(?to) { ?s != ?to; 2 * ?h <= 30; } _Rest(); }
    VALUE <u, controllable-start> Move(?to) [2, 4.5] MEETS { Hold(?s, ?h); }
    VALUE <c> _Rest() [0, 9] MEETS { }
  }
  COMP_TYPE SingletonStateVariable SkyType (Clear(site)) { VALUE <u> Clear(?s) [1, 80] MEETS { } }
  COMP_TYPE SimpleGroundStateVariable TaskType (Job(), Banned()) { VALUE Job() [1, 30] VALUE Banned() [1, 1] }
  COMP_TYPE RenewableResource PowerType (5)
  COMP_TYPE ConsumableResource FuelType (1, 10, 4)
  COMPONENT Arm {FLEXIBLE t(planned)} : ArmType;
  COMPONENT "Sky über" {FLEXIBLE t(listed)} : SkyType;
  COMPONENT Tasks {FLEXIBLE t(functional)} : TaskType;
  COMPONENT Power {BOUNDED t()} : PowerType;
  COMPONENT Fuel {FLEXIBLE t(primitive)} : FuelType;
  SYNCHRONIZE Tasks.t {
    VALUE Job() AS "job needs" {
      move <!> Arm.t.Move("far away") WITHIN [1, 50] [0, +INF] [-INF, +INF];
      draw Power.t.REQUIREMENT(?amount);
      burn <?> Fuel.t.CONSUMPTION(?burnt);
      move DURING [0, 2] [1, +INF] self;
      draw EQUALS move;
      START-START [-1.5, 2] burn;
      ?amount = 3;
      ?burnt > 4;
    }
    VALUE Job() AS "job needs" { rest Arm.t._Rest(); }
  }
  SYNCHRONIZE Arm.t { VALUE <assumed> Move(?to) { sky "Sky über".t.Clear(?to); ENDS_DURING sky; } }
  SYNCHRONIZE Fuel.t { VALUE PRODUCTION(?n) { ?n <= 6; } }
  SYNCHRONIZE Tasks.t { VALUE <never> Banned() { } }
}
