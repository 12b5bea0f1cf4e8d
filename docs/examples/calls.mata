@NFA-explicit
%Alphabet-auto
%Initial q0
%Final q0
q0 open q1
q1 read q1
q1 close q0
