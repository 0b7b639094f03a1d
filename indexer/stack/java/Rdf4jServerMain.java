import java.io.File;
import java.net.InetSocketAddress;
import java.util.Map;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.servlet.ServletContextHandler;
import org.eclipse.jetty.servlet.ServletHolder;
import org.eclipse.rdf4j.http.server.ProtocolExceptionResolver;
import org.eclipse.rdf4j.http.server.repository.RepositoryInterceptor;
import org.eclipse.rdf4j.http.server.repository.graph.GraphController;
import org.eclipse.rdf4j.http.server.repository.statements.StatementsController;
import org.eclipse.rdf4j.repository.config.RepositoryConfig;
import org.eclipse.rdf4j.repository.manager.LocalRepositoryManager;
import org.eclipse.rdf4j.repository.sail.config.SailRepositoryConfig;
import org.eclipse.rdf4j.sail.memory.config.MemoryStoreConfig;
import org.springframework.web.context.support.GenericWebApplicationContext;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.handler.SimpleUrlHandlerMapping;

/** Arguments: host, port and a folder. The two addresses at which RDF4J's server takes data, for the repository "test". */
public class Rdf4jServerMain {
    public static void main(String[] arguments) throws Exception {
        LocalRepositoryManager manager = new LocalRepositoryManager(new File(arguments[2]));
        manager.init();
        manager.addRepositoryConfig(new RepositoryConfig("test", new SailRepositoryConfig(new MemoryStoreConfig())));
        RepositoryInterceptor repository = new RepositoryInterceptor();
        repository.setRepositoryManager(manager);

        SimpleUrlHandlerMapping routes = new SimpleUrlHandlerMapping(
                Map.of("/*/statements", new StatementsController(), "/*/rdf-graphs/*", new GraphController()));
        routes.setInterceptors(repository);
        GenericWebApplicationContext beans = new GenericWebApplicationContext();
        beans.registerBean(SimpleUrlHandlerMapping.class, () -> routes);
        beans.registerBean(ProtocolExceptionResolver.class, ProtocolExceptionResolver::new);

        ServletContextHandler context = new ServletContextHandler();
        context.addServlet(new ServletHolder(new DispatcherServlet(beans)), "/repositories/*");
        Server server = new Server(new InetSocketAddress(arguments[0], Integer.parseInt(arguments[1])));
        server.setHandler(context);
        server.start();
    }
}
